#include "capture/cli/devices.h"

#include "capture/cli/device_description.h"
#include "capture/cli/map_file.h"
#include "dissectors/devices/registry.h"
#include "dissectors/model/addresses.h"

#include <stdio.h>
#include <unistd.h>

static bool read_numbering(const struct device_options *options, enum jb_numbering *numbering,
                           struct error *error)
{
    *numbering = JB_NUMBERING_WIRE;
    if (options->numbering == NULL || jb_numbering_parse(options->numbering, numbering)) {
        return true;
    }
    error->is_wrong_usage = true;
    return fail(error, "--numbering \"%s\": expected wire, 1 or 4xxxx", options->numbering);
}

static bool fail_with_names(struct error *error, const char *option, const char *value,
                            const char *fault)
{
    char storage[256];
    struct jb_text names = JB_TEXT_IN(storage);
    const struct jb_device *device = NULL;
    for (size_t i = 0; (device = jb_built_in_device(i)) != NULL; i++) {
        jb_text_printf(&names, "%s, ", device->name);
    }
    error->is_wrong_usage = true;
    return fail(error, "%s \"%.200s\": %s. A device is %sor the path of a CSV map", option, value,
                fault, jb_text_string(&names));
}

/* A bare word that names no file is more likely a misspelt device than a missing map. */
static bool is_known(const char *name)
{
    return jb_built_in_device_named(name) != NULL || strpbrk(name, "./") != NULL ||
           access(name, F_OK) == 0;
}

static const struct jb_device *find_device(struct device_options *options, const char *name,
                                           enum jb_numbering numbering, struct output *messages,
                                           struct error *error)
{
    const struct jb_device *const built_in = jb_built_in_device_named(name);
    if (built_in != NULL) {
        return built_in;
    }
    for (size_t i = 0; i < options->map_count; i++) {
        if (strcmp(options->maps[i].path, name) == 0) {
            return options->maps[i].device;
        }
    }
    struct jb_device *const map = map_file_load(name, numbering, messages, error);
    if (map != NULL) {
        options->maps[options->map_count++] = (struct loaded_map){name, map};
    }
    return map;
}

/* Marks the addresses and returns the device's name; or NULL. */
static const char *split_binding(const char *binding, bool addresses[256], struct error *error)
{
    char storage[2048];
    struct jb_text list = JB_TEXT_IN(storage);
    const size_t length = strcspn(binding, "=");
    jb_text_add_bytes(&list, binding, length);
    if (binding[length] == '\0' || list.length != length ||
        !jb_addresses_parse(jb_text_string(&list), addresses)) {
        fail_with_names(error, "-d", binding,
                        "expected ADDRESSES=DEVICE with addresses up to 255, such as 1-8=sepam15");
        return NULL;
    }
    if (!is_known(binding + length + 1)) {
        fail_with_names(error, "-d", binding, "no such device");
        return NULL;
    }
    return binding + length + 1;
}

bool devices_bind(struct device_options *options, struct jb_device_table *table,
                  struct output *messages, struct error *error)
{
    enum jb_numbering numbering;
    if (!read_numbering(options, &numbering, error)) {
        return false;
    }
    for (const char *const *binding = options->bindings; *binding != NULL; binding++) {
        bool addresses[JB_COUNT(table->at)] = {false};
        const char *const name = split_binding(*binding, addresses, error);
        const struct jb_device *const device =
            name != NULL ? find_device(options, name, numbering, messages, error) : NULL;
        if (device == NULL) {
            return false;
        }
        jb_device_table_bind(table, addresses, device);
    }
    if (options->numbering != NULL && options->map_count == 0) {
        say(messages, "--numbering has no effect: it applies to CSV maps, and -d names none");
    }
    return true;
}

void devices_release(struct device_options *options)
{
    while (options->map_count > 0) {
        jb_map_free(options->maps[--options->map_count].device);
    }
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
    enum jb_numbering numbering;
    if (!read_numbering(options, &numbering, error)) {
        return false;
    }
    if (!is_known(options->described)) {
        return fail_with_names(error, "--describe", options->described, "no such device");
    }
    const struct jb_device *const device =
        find_device(options, options->described, numbering, messages, error);
    if (device != NULL) {
        print_device_description(device);
    }
    return device != NULL;
}
