#include "capture/publishing/topics.h"

#include "capture/views/json.h"

#include <stdio.h>

/* The units that Home Assistant accepts for a class, each between spaces. "%" could be anything. */
static const struct {
    const char *name;
    const char *units;
} device_classes[] = {
    {"voltage", " V mV "},
    {"current", " A mA "},
    {"power", " W kW "},
    {"apparent_power", " VA "},
    {"reactive_power", " var "},
    {"energy", " Wh kWh MWh MJ GJ "},
    {"frequency", " Hz kHz "},
    {"temperature", " °C °F "},
    {"pressure", " Pa hPa kPa bar mbar psi "},
    {"duration", " ms s min h d "},
};

/* These count up like energies. Older releases have no class for them, and would refuse one. */
#define OTHER_COUNTERS " varh kvarh Mvarh VAh kVAh MVAh "

struct topic topic_of_bus(const char *prefix, const char *leaf)
{
    struct topic topic;
    (void)snprintf(topic.text, sizeof topic.text, "%s/%s", prefix, leaf);
    return topic;
}

static struct topic below_station(const char *prefix, size_t bus, unsigned station,
                                  const char *level, const char *id)
{
    struct topic topic;
    struct jb_text text = JB_TEXT_IN(topic.text);
    jb_text_add(&text, prefix);
    if (bus > 0) {
        jb_text_printf(&text, "/bus%zu", bus + 1);
    }
    jb_text_add_char(&text, '/');
    jb_text_add_unsigned(&text, station);
    jb_text_add(&text, level);
    jb_text_add(&text, id);
    jb_text_string(&text);
    return topic;
}

struct topic topic_of_station(const char *prefix, size_t bus, unsigned station)
{
    return below_station(prefix, bus, station, "/status", "");
}

struct topic topic_of_reading(const char *prefix, const struct reading *reading)
{
    return below_station(prefix, reading->bus, reading->station, "/values/", reading->id);
}

static struct topic id_of_station(const char *prefix, const struct reading *reading)
{
    struct topic id;
    add_as_id(&JB_TEXT_IN(id.text),
              below_station(prefix, reading->bus, reading->station, "", "").text);
    return id;
}

struct topic discovery_topic(const char *prefix, const struct reading *reading)
{
    struct topic topic;
    struct jb_text text = JB_TEXT_IN(topic.text);
    jb_text_printf(&text, "homeassistant/%s/%s/%s/config",
                   reading->is_flag ? "binary_sensor" : "sensor",
                   id_of_station(prefix, reading).text, reading->id);
    jb_text_string(&text);
    return topic;
}

static bool is_among(const char *units, const char *unit)
{
    char word[sizeof(struct reading){0}.unit + 2];
    (void)snprintf(word, sizeof word, " %s ", unit);
    return strchr(unit, ' ') == NULL && strstr(units, word) != NULL;
}

static const char *device_class_of(const char *unit)
{
    for (size_t i = 0; i < JB_COUNT(device_classes); i++) {
        if (is_among(device_classes[i].units, unit)) {
            return device_classes[i].name;
        }
    }
    return NULL;
}

static void add_kind(struct jb_text *json, const struct reading *reading)
{
    const char *const class = device_class_of(reading->unit);
    if (reading->is_flag) {
        json_string(json, "payload_on", "1");
        json_string(json, "payload_off", "0");
        return;
    }
    if (class != NULL) {
        json_string(json, "device_class", class);
    }
    if (reading->unit[0] != '\0') {
        const bool is_energy = (class != NULL && strcmp(class, "energy") == 0) ||
                               is_among(OTHER_COUNTERS, reading->unit);
        json_string(json, "unit_of_measurement", reading->unit);
        json_string(json, "state_class", is_energy ? "total_increasing" : "measurement");
    }
}

static void add_availability(struct jb_text *json, const char *prefix,
                             const struct reading *reading)
{
    json_open(json, "availability", '[');
    json_open(json, NULL, '{');
    json_string(json, "topic", topic_of_bus(prefix, "state").text);
    json_string(json, "value_template", "{{ 'offline' if value == 'offline' else 'online' }}");
    jb_text_add_char(json, '}');
    json_open(json, NULL, '{');
    json_string(json, "topic", topic_of_station(prefix, reading->bus, reading->station).text);
    jb_text_add(json, "}]");
    json_string(json, "availability_mode", "all");
}

void discovery_payload(struct jb_text *json, const char *prefix, const struct reading *reading)
{
    const struct topic station = id_of_station(prefix, reading);
    char words[2 * sizeof station.text];
    json_open(json, NULL, '{');
    json_string(json, "name", reading->name);
    (void)snprintf(words, sizeof words, "%s_%s", station.text, reading->id);
    json_string(json, "unique_id", words);
    json_string(json, "state_topic", topic_of_reading(prefix, reading).text);
    add_kind(json, reading);
    add_availability(json, prefix, reading);
    json_open(json, "device", '{');
    json_open(json, "identifiers", '[');
    json_string(json, NULL, station.text);
    jb_text_add_char(json, ']');
    (void)snprintf(words, sizeof words, "%s station %u", prefix, reading->station);
    json_string(json, "name", words);
    jb_text_add_char(json, '}');
    json_open(json, "origin", '{');
    json_string(json, "name", "jbussniff");
    json_string(json, "sw_version", JBUSSNIFF_VERSION);
    jb_text_add(json, "}}");
}
