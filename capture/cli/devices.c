#include "capture/cli/devices.h"

#include "capture/cli/quantities.h"
#include "dissectors/devices/registry.h"

#include <stdio.h>

bool devices_bind(struct device_options *options, struct jb_device_table *table,
                  struct output *messages, struct error *error)
{
    (void)messages;
    for (const char *const *binding = options->bindings; *binding != NULL; binding++) {
        char list[256];
        bool addresses[256] = {false};
        const char *const equals = strchr(*binding, '=');
        const struct jb_device *const device =
            equals != NULL ? jb_built_in_device_named(equals + 1) : NULL;
        if (device == NULL ||
            snprintf(list, sizeof list, "%.*s", (int)(equals - *binding), *binding) < 0 ||
            !parse_addresses(list, addresses)) {
            error->is_wrong_usage = true;
            return fail(error, "-d \"%s\": expected ADDRESS=DEVICE, such as 1-8=sepam15", *binding);
        }
        for (size_t address = 0; address < JB_COUNT(addresses); address++) {
            table->at[address] = addresses[address] ? device : table->at[address];
        }
    }
    return true;
}

void devices_release(struct device_options *options)
{
    (void)options;
}

void devices_list(void)
{
    const struct jb_device *device = NULL;
    for (size_t i = 0; (device = jb_built_in_device(i)) != NULL; i++) {
        printf("%-12s %s\n", device->name, device->title);
    }
}

bool devices_describe(struct device_options *options, struct output *messages, struct error *error)
{
    (void)messages;
    return fail(error, "%s cannot be described yet", options->described);
}
