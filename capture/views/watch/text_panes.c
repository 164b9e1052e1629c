/* The messages and the help. */
#include "capture/views/watch/panes.h"

enum {
    TIME_WIDTH = 10,
    TERM_WIDTH = 16,
};

static int write_messages(struct prose prose, const struct messages *messages)
{
    for (uint64_t back = 1; back <= JB_MIN(messages->count, KEPT_MESSAGES); back++) {
        const struct message *const message =
            &messages->kept[(messages->count - back) % KEPT_MESSAGES];
        char storage[32];
        struct jb_text time = JB_TEXT_IN(storage);
        struct pen pen = prose_next_row(&prose);
        add_time(&time, message->time, false);
        pen_write(&pen, STYLE_FAINT, jb_text_string(&time));
        prose_wrap(&prose, &pen, TIME_WIDTH, STYLE_PLAIN, message_words(message));
    }
    return prose.rows;
}

static int count_message_rows(const struct display *display, struct area area)
{
    return write_messages(prose_for_counting(area), display->messages);
}

static void draw_messages(const struct display *display, struct area area, int first,
                          enum style heading)
{
    write_row(area, 0, heading,
              display->messages->count > 0 ? "Messages, the latest first" : "Messages: none");
    write_messages(prose_under_heading(area, first), display->messages);
}

const struct pane messages_pane = {count_message_rows, draw_messages};

static int write_help(struct prose prose)
{
    static const char *const entries[][2] = {
        {"Left Right", "Select a station"},
        {"Tab", "Go to the next pane"},
        {"Up Down", "Move in the pane; also PgUp, PgDn, Home and End"},
        {"Enter", "Fill the screen with the pane, or go back"},
        {"s d a v f m", "The same for stations, diagnosis, alarms, values, frames, messages"},
        {"r", "What the master asks, and where the bus time goes"},
        {"t", "Type a note, which Enter stores in a live capture"},
        {"n", "Mark now, and list what changes on the bus from then on"},
        {"c", "Switch between that list and the station's values"},
        {"b", "Go to the next bus, where the input has several"},
        {"Esc", "Go back"},
        {"Space or p", "Pause the display. The capture goes on."},
        {"Ctrl-L", "Draw the screen again"},
        {"q or Ctrl-C", "Stop the capture and leave"},
        {"", ""},
        {"Health", "The cause of the station's worst problem since the start"},
        {"Recent", "Its last exchanges, the latest on the right:"},
        {"", ". good, ? no response, r refused, x damaged, ! other finding"},
        {"Latency", "The median time from a request to its response"},
        {"*, !", "The value has just changed; it is an alarm"},
        {"write", "What a request asked to write, accepted or not"},
        {"remote", "In another device, which the station reads or writes"},
        {"-> 7, <- 7", "From the master to station 7, and back"},
    };
    for (size_t i = 0; i < JB_COUNT(entries); i++) {
        struct pen pen = prose_next_row(&prose);
        pen_write(&pen, STYLE_STRONG, entries[i][0]);
        prose_wrap(&prose, &pen, TERM_WIDTH, STYLE_PLAIN, entries[i][1]);
    }
    return prose.rows;
}

static int count_help_rows(const struct display *display, struct area area)
{
    (void)display;
    return write_help(prose_for_counting(area));
}

static void draw_help(const struct display *display, struct area area, int first,
                      enum style heading)
{
    (void)display;
    write_row(area, 0, heading, "Help");
    write_help(prose_under_heading(area, first));
}

const struct pane help_pane = {count_help_rows, draw_help};
