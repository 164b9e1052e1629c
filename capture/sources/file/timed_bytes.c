#include "capture/sources/file/timed_bytes.h"

#include <stdlib.h>

#define HEADER "# bytes"

enum { LONGEST_LINE = INPUT_BUFFER_SIZE - 1 };

bool is_timed_bytes(const uint8_t *start, size_t length)
{
    return length >= strlen(HEADER) && memcmp(start, HEADER, strlen(HEADER)) == 0;
}

static char *next_word(char **rest)
{
    char *const word = *rest + strspn(*rest, " \t\r");
    char *const end = word + strcspn(word, " \t\r");
    *rest = *end != '\0' ? end + 1 : end;
    *end = '\0';
    return word;
}

static bool parse_time(const char *word, int64_t *time)
{
    char *end = NULL;
    const double seconds = strtod(word, &end);
    const bool is_number = end != word && *end == '\0' && seconds >= 0 && seconds < UINT32_MAX;
    *time = is_number ? (int64_t)(seconds * 1e6 + 0.5) : JB_NO_TIME;
    return is_number || strcmp(word, "-") == 0;
}

static const char *read_comment(struct reading *reading, char *rest)
{
    const char *const keyword = next_word(&rest);
    if (strcmp(keyword, "bytes") == 0) {
        struct jb_line line = {0};
        enum jb_line_basis basis = JB_LINE_UNKNOWN;
        const char *const baud = next_word(&rest);
        const char *const format = next_word(&rest);
        if ((baud[0] != '\0' && !jb_baud_parse(&line.baud, baud)) ||
            (format[0] != '\0' && !jb_format_parse(&line.format, format))) {
            return "the header should read like \"# bytes 9600 8N1\"";
        }
        if (!jb_line_basis_parse(&basis, next_word(&rest)) && line.baud != 0) {
            basis = JB_LINE_GIVEN;
        }
        reading_set_line(reading, line, basis);
    }
    struct jb_status status = {0};
    int64_t time = 0;
    if (strcmp(keyword, "event") == 0 && jb_event_parse(&status.event, next_word(&rest)) &&
        status.event != JB_EVENT_SETTINGS && parse_time(next_word(&rest), &time)) {
        status.count = strtoull(next_word(&rest), NULL, 10);
        rest[strcspn(rest, "\r")] = '\0';
        jb_status_set_text(status.text, rest);
        intake_event(&reading->intake, &status, time);
    }
    return NULL;
}

/* Returns what is wrong with the line, or NULL. */
static const char *read_line(struct reading *reading, char *rest)
{
    uint8_t bytes[LONGEST_LINE / 3 + 1];
    bool marks[LONGEST_LINE / 3 + 1];
    struct chunk chunk = {.bytes = bytes, .marks = marks};
    if (rest[0] == '#') {
        return read_comment(reading, rest + 1);
    }
    const char *word = next_word(&rest);
    if (word[0] != '\0' && !parse_time(word, &chunk.time)) {
        return "it should start with a time in seconds";
    }
    word = next_word(&rest);
    if (strcmp(word, "@0") == 0 || strcmp(word, "@1") == 0) {
        chunk.wire = word[1] == '1';
        intake_use_two_wires(&reading->intake);
        word = next_word(&rest);
    }
    for (; word[0] != '\0'; word = next_word(&rest)) {
        const int high = jb_hex_digit(word[0]);
        const int low = jb_hex_digit(word[1]);
        if (high == JB_ABSENT || low == JB_ABSENT ||
            (word[2] != '\0' && strcmp(word + 2, "!") != 0)) {
            return "a byte should be two hex digits";
        }
        marks[chunk.length] = word[2] == '!';
        bytes[chunk.length++] = (uint8_t)(high * 16 + low);
    }
    if (chunk.length > 0) {
        intake_feed(&reading->intake, &chunk);
    }
    return NULL;
}

void read_timed_bytes(struct reading *reading)
{
    struct input *const input = &reading->input;
    char line[LONGEST_LINE + 2];
    size_t available = 0;
    for (unsigned long number = 1; (available = input_fill(input, 1)) > 0; number++) {
        const uint8_t *newline = NULL;
        while ((newline = memchr(input_bytes(input), '\n', available)) == NULL && !input->at_end &&
               available <= LONGEST_LINE) {
            available = input_fill(input, available + 1);
        }
        const size_t length = newline != NULL ? (size_t)(newline - input_bytes(input)) : available;
        memcpy(line, input_bytes(input), length);
        line[length] = '\0';
        input_take(input, length + (newline != NULL));
        const char *const fault =
            length > LONGEST_LINE ? "it is too long" : read_line(reading, line);
        if (fault != NULL) {
            fail(reading->error, "%s, line %lu: %s", input->name, number, fault);
            return;
        }
    }
}
