#include "capture/views/csv_view.h"

#include "dissectors/analysis/decode.h"
#include "dissectors/devices/variable.h"

struct row_writer {
    struct jb_text *csv;
    const struct shown_record *shown;
};

void csv_view_header(struct jb_text *csv)
{
    jb_text_add(csv, "time,station,address,name,value,unit,text\n");
}

static bool begins_formula(const char *text)
{
    text += strspn(text, " \"");
    return *text != '\0' && strchr("=+-@", *text) != NULL;
}

/*
 * An apostrophe keeps a spreadsheet from running the text. One set to semicolons, as in France,
 * begins a new cell at each of them, quoted or not.
 */
static void add_text_cell(struct jb_text *csv, const char *text)
{
    if (text == NULL) {
        return;
    }
    const char *const quote = strpbrk(text, ",;\"") != NULL ? "\"" : "";
    jb_text_add(csv, quote);
    for (const char *next = text; *next != '\0'; next++) {
        if ((next == text || next[-1] == ';') && begins_formula(next)) {
            jb_text_add_char(csv, '\'');
        }
        if (*next == '"') {
            jb_text_add_char(csv, '"');
        }
        jb_text_add_char(csv, *next);
    }
    jb_text_add(csv, quote);
}

static void add_address_cell(struct jb_text *csv, int32_t address)
{
    if (address != JB_ABSENT) {
        jb_text_add_signed(csv, address);
    }
    jb_text_add_char(csv, ',');
}

static bool add_row(void *context, const struct jb_value *value)
{
    const struct row_writer *const writer = context;
    struct jb_text *const csv = writer->csv;
    char storage[JB_VALUE_NAME_SIZE];
    struct jb_text name = JB_TEXT_IN(storage);
    jb_text_add_value_name(&name, value);

    if (writer->shown->frame->timed) {
        jb_text_add_fixed(csv, writer->shown->record->start, 6);
    }
    jb_text_add_char(csv, ',');
    add_address_cell(csv, writer->shown->frame->address);
    add_address_cell(csv, value->address);
    add_text_cell(csv, jb_text_string(&name));
    jb_text_add_char(csv, ',');
    jb_text_add_number(csv, &value->number);
    jb_text_add_char(csv, ',');
    add_text_cell(csv, value->unit);
    jb_text_add_char(csv, ',');
    add_text_cell(csv, value->text);
    jb_text_add_char(csv, '\n');
    return true;
}

void csv_view_record(struct jb_text *csv, const struct shown_record *shown)
{
    /* No column could mark a damaged frame's values, and they would be plotted as true. */
    if (jb_check_holds(shown->frame->check)) {
        jb_frame_values(shown->record, shown->frame, add_row, &(struct row_writer){csv, shown});
    }
}
