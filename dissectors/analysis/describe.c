#include "dissectors/analysis/describe.h"

#include "dissectors/analysis/decode.h"
#include "dissectors/analysis/status.h"
#include "dissectors/devices/limits.h"
#include "dissectors/model/finding.h"
#include "dissectors/protocols/protocol.h"

enum {
    /* No new item starts past this many characters; -v shows the rest. */
    DETAILS_WIDTH = 72,
    LONGEST_BRIEF_TEXT = 48,
    BITS_IN_GROUP = 8,
    MOST_FLAGS_LISTED = 4,
};

void jb_describe_action(const struct jb_record *record, const struct jb_frame *frame,
                        struct jb_text *text)
{
    if (frame->kind == JB_KIND_FRAME) {
        jb_protocol(frame->protocol)->name_action(frame, text);
    } else if (frame->kind == JB_KIND_NOISE) {
        jb_text_add(text, "noise, ");
        jb_text_add_count(text, record->length, "byte");
    } else {
        struct jb_status status;
        jb_status_read(&status, record);
        jb_text_add(text, status.event != JB_EVENT_UNKNOWN ? jb_event_name(status.event) : "event");
    }
}

static void add_field_number(const struct jb_field *field, struct jb_text *text)
{
    const struct jb_field_def *const def = field->def;
    if (def->type == JB_FIELD_HEX) {
        jb_text_add_hex(text, field->number, 2U * def->size);
    } else if (def->type == JB_FIELD_FLAG) {
        jb_text_add(text, field->number != 0 ? "yes" : "no");
    } else {
        jb_text_add_unsigned(text, field->number);
    }
    /* Below 10 the two bases read the same. */
    if (def->type == JB_FIELD_ADDRESS && field->number >= 10) {
        jb_text_add(text, " (");
        jb_text_add_hex(text, field->number, 2U * def->size);
        jb_text_add_char(text, ')');
    }
}

void jb_describe_field(const struct jb_field *field, struct jb_text *text)
{
    if (field->def->type == JB_FIELD_BYTES) {
        jb_text_add_hex_bytes(text, field->data, field->size, ' ');
    } else if (field->def->type == JB_FIELD_TEXT) {
        jb_text_add_bytes(text, (const char *)field->data, field->size);
    } else if (field->def->type != JB_FIELD_GROUP) {
        add_field_number(field, text);
    }
    if (field->meaning != NULL) {
        jb_text_add(text, " (");
        jb_text_add(text, field->meaning);
        jb_text_add_char(text, ')');
    }
}

struct details {
    struct jb_text *text;
    size_t start;
    size_t values; /* shown of the current block */
    bool hides_clear_flags;
    size_t clear_flags;
    bool cut;
};

/* Starts an item after `separator`, unless the line is full. */
static inline bool begin_item(struct details *details, const char *separator)
{
    const size_t width = details->text->length - details->start;
    if (width >= DETAILS_WIDTH && !details->cut) {
        jb_text_add(details->text, " ...");
        details->cut = true;
    }
    if (width > 0 && !details->cut) {
        jb_text_add(details->text, separator);
    }
    return !details->cut;
}

static void add_key(const struct jb_field_def *def, struct jb_text *text)
{
    for (const char *key = jb_field_key(def); *key != '\0'; key++) {
        jb_text_add_char(text, (char)(*key == '_' ? ' ' : *key));
    }
    jb_text_add_char(text, ' ');
}

static void add_brief_text(const struct jb_field *field, struct jb_text *text)
{
    size_t size = field->size;
    if (size > 2 * (size_t)LONGEST_BRIEF_TEXT) {
        size = LONGEST_BRIEF_TEXT;
        while ((field->data[size] & 0xC0U) == 0x80U) {
            size--;
        }
    }
    jb_text_add_bytes(text, (const char *)field->data, size);
    jb_text_add(text, size < field->size ? "..." : "");
}

static void add_brief_field(void *context, const struct jb_field *field)
{
    struct details *const details = context;
    struct jb_text *const text = details->text;
    const enum jb_brief brief = field->def->brief;
    if (!begin_item(details, brief == JB_BRIEF_TIMES ? " x" : ", ")) {
        return;
    }
    if (brief == JB_BRIEF_KEYED) {
        add_key(field->def, text);
    }
    if (field->def->type == JB_FIELD_BYTES) {
        jb_text_add_hex_preview(text, field->data, field->size);
    } else if (field->def->type == JB_FIELD_TEXT) {
        add_brief_text(field, text);
    } else if (brief == JB_BRIEF_BARE && field->meaning != NULL) {
        jb_text_add(text, field->meaning);
    } else {
        jb_describe_field(field, text);
    }
}

static const char *value_separator(const struct details *details, const struct jb_value *value)
{
    if (value->name != NULL) {
        return details->values == 0 ? ": " : ", ";
    }
    if (details->values == 0) {
        return " = ";
    }
    const bool is_bit = jb_space_info(value->space)->item_bits == 1;
    return is_bit && details->values % BITS_IN_GROUP != 0 ? "" : " ";
}

static bool add_brief_value(void *context, const struct jb_value *value)
{
    struct details *const details = context;
    if (value->space == JB_SPACE_STATUS_BIT && value->name == NULL) {
        return true; /* their byte is shown */
    }
    /* Of many named bits, the few that are set tell the story. */
    if (details->hides_clear_flags && value->is_flag && value->number.digits == 0) {
        details->clear_flags++;
        return true;
    }
    if (!begin_item(details, value_separator(details, value))) {
        return false;
    }
    details->values++;
    if (value->name != NULL) {
        jb_text_add(details->text, value->name);
        jb_text_add(details->text, " = ");
    }
    jb_text_add_value_reading(details->text, value);
    return true;
}

/* Most traffic is this, and making a value of each word takes a third of the time to print it. */
static bool add_plain_words(struct details *details, const struct jb_block *block)
{
    const struct jb_frame *const frame = block->cursor->frame;
    if (frame->device != NULL || jb_protocol(frame->protocol)->label_value != NULL ||
        jb_space_info(block->space)->item_bits != 16) {
        return false;
    }
    for (uint32_t i = 0; i < block->count && begin_item(details, i == 0 ? " = " : " "); i++) {
        jb_text_add_unsigned(details->text,
                             jb_cursor_peek(block->cursor, block->position + 2 * (size_t)i, 2));
    }
    return true;
}

static void add_brief_block(void *context, const struct jb_block *block)
{
    struct details *const details = context;
    details->values = 0;
    if (block->start == JB_ABSENT && begin_item(details, ", ")) {
        jb_text_add(details->text, "address unknown");
    }
    if (add_plain_words(details, block)) {
        return;
    }
    details->hides_clear_flags =
        block->count * jb_space_info(block->space)->item_bits > MOST_FLAGS_LISTED &&
        block->space != JB_SPACE_STATE;
    details->clear_flags = 0;
    jb_block_values(block, add_brief_value, details);
    if (details->clear_flags > 0 && begin_item(details, details->values == 0 ? ": " : ", ")) {
        jb_text_add_count(details->text, details->clear_flags, "named bit");
        jb_text_add(details->text, " at 0");
    }
}

void jb_describe_details(const struct jb_record *record, const struct jb_frame *frame,
                         struct jb_text *text)
{
    if (frame->kind == JB_KIND_EVENT) {
        struct jb_status status;
        jb_status_read(&status, record);
        jb_status_describe(&status, text);
    } else if (frame->kind == JB_KIND_NOISE || !jb_check_holds(frame->check)) {
        jb_text_add_hex_preview(text, record->bytes, record->length);
    } else {
        struct details details = {.text = text, .start = text->length};
        jb_dissect(record, frame,
                   &(struct jb_visitor){.context = &details,
                                        .brief_only = true,
                                        .field = add_brief_field,
                                        .block = add_brief_block});
    }
}

void jb_describe_findings(const struct jb_frame *frame, struct jb_text *text)
{
    for (enum jb_finding finding = 0; frame->findings >> finding != 0; finding++) {
        /* An exception already stands in the details. */
        if (!jb_frame_has(frame, finding) || finding == JB_FINDING_EXCEPTION) {
            continue;
        }
        jb_text_add(text, " [");
        jb_text_add(text, jb_finding_info(finding)->id);
        if (finding == JB_FINDING_NO_RESPONSE && frame->unanswered != frame->number &&
            frame->unanswered != 0) {
            jb_text_printf(text, " from %d to #%llu", frame->unanswered_address,
                           (unsigned long long)frame->unanswered);
        }
        if (finding == JB_FINDING_DEVICE_LIMIT && frame->limit != JB_LIMIT_NONE) {
            jb_text_add(text, ": ");
            jb_describe_limit(frame->device, frame->limit, text);
        }
        jb_text_add_char(text, ']');
    }
}

void jb_describe(const struct jb_record *record, const struct jb_frame *frame, struct jb_text *text)
{
    /* The findings come first, since a narrow column cuts the end off. */
    char storage[JB_DESCRIPTION_SIZE];
    struct jb_text findings = JB_TEXT_IN(storage);
    jb_describe_findings(frame, &findings);
    if (findings.length > 0) {
        jb_text_add(text, jb_text_string(&findings) + 1);
        jb_text_add_char(text, ' ');
    }
    jb_describe_action(record, frame, text);
    const size_t action_end = text->length;
    jb_text_add(text, ": ");
    const size_t details_start = text->length;
    jb_describe_details(record, frame, text);
    if (text->length == details_start) {
        text->length = action_end;
    }
}

void jb_describe_route(const struct jb_frame *frame, struct jb_text *text)
{
    static const char *const arrows[] = {
        [JB_SENDER_UNKNOWN] = "master ?? ",
        [JB_SENDER_MASTER] = "master -> ",
        [JB_SENDER_SLAVE] = "master <- ",
    };
    if (frame->kind != JB_KIND_FRAME ||
        (frame->sender == JB_SENDER_UNKNOWN && frame->address == JB_ABSENT)) {
        return;
    }
    jb_text_add(text, arrows[frame->sender]);
    if (frame->broadcast) {
        jb_text_add(text, "all");
    } else if (frame->address == JB_ABSENT) {
        jb_text_add_char(text, '?');
    } else {
        jb_text_add_signed(text, frame->address);
    }
}

void jb_describe_value(const struct jb_value *value, struct jb_text *text)
{
    const unsigned bits = jb_space_info(value->space)->item_bits;
    jb_text_add_value_name(text, value);
    jb_text_add(text, " = ");
    jb_text_add_value_reading(text, value);
    if (value->name == NULL && bits > 1) {
        jb_text_add(text, " (");
        jb_text_add_hex(text, (uint32_t)value->number.digits, bits / 4);
        jb_text_add_char(text, ')');
    }
}

void jb_describe_verdict(const struct jb_frame *frame, struct jb_text *text)
{
    jb_text_add(text, jb_protocol(frame->protocol)->title);
    jb_text_add_char(text, ' ');
    jb_text_add(text, frame->role == JB_ROLE_UNKNOWN ? "frame" : jb_role_name(frame->role));
    if (frame->request != 0) {
        jb_text_add(text, " to #");
        jb_text_add_unsigned(text, frame->request);
    }
    if (frame->device != NULL) {
        jb_text_printf(text, ", read as %s", frame->device->title);
    }
    if (frame->role_inferred) {
        jb_text_add(text, " (role inferred from the order of frames)");
    }
    if (frame->check != JB_CHECK_NONE) {
        jb_text_add(text, ", check ");
        jb_text_add(text, jb_check_name(frame->check));
    }
}

void jb_explain_finding(const struct jb_frame *frame, enum jb_finding finding, struct jb_text *text)
{
    if (finding == JB_FINDING_NO_RESPONSE && frame->unanswered != 0) {
        jb_text_printf(text, "Station %d had not answered record %llu by now",
                       frame->unanswered_address, (unsigned long long)frame->unanswered);
        return;
    }
    jb_text_add(text, jb_finding_info(finding)->summary);
    const char *const meaning = finding == JB_FINDING_EXCEPTION && frame->exception != JB_ABSENT
                                    ? jb_protocol(frame->protocol)->name_exception(frame)
                                    : NULL;
    if (meaning != NULL) {
        jb_text_printf(text, ": %s", meaning);
    } else if (finding == JB_FINDING_DEVICE_LIMIT && frame->limit != JB_LIMIT_NONE) {
        jb_text_add(text, ": ");
        jb_describe_limit(frame->device, frame->limit, text);
    }
}
