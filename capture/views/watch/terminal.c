#include "capture/views/watch/terminal.h"

#include "dissectors/model/text.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <term.h>
#include <unistd.h>

enum { ESCAPE_DELAY_MS = 100 };

/* A handler has no other way out. NOLINTNEXTLINE(*-avoid-non-const-global-variables) */
static atomic_int resize_wake = -1;
/* NOLINTNEXTLINE(*-avoid-non-const-global-variables) */
static atomic_bool was_resized;

static void note_resize(int signal_number)
{
    (void)signal_number;
    const int cause = errno;
    atomic_store(&was_resized, true);
    eventfd_write(atomic_load(&resize_wake), 1);
    errno = cause;
}

static bool read_description(struct terminal *terminal, struct error *error)
{
    int status = 0;
    bool is_able = setupterm(NULL, STDOUT_FILENO, &status) == OK;
    if (is_able) {
        const char *const steps[] = {exit_attribute_mode, keypad_local, cursor_normal,
                                     exit_ca_mode};
        struct jb_text farewell = JB_TEXT_IN(terminal->farewell);
        for (size_t i = 0; i < sizeof steps / sizeof steps[0]; i++) {
            jb_text_add(&farewell, steps[i] != NULL && !strchr(steps[i], '$') ? steps[i] : "");
        }
        jb_text_string(&farewell);
        is_able = cursor_address != NULL;
        del_curterm(cur_term);
    }
    const char *const name = getenv("TERM");
    return is_able ||
           fail(error, "--watch cannot draw on a terminal of type \"%s\"; try TERM=xterm",
                name != NULL ? name : "");
}

/* Not standard input, which may carry the bus. */
static FILE *open_keys(void)
{
    const char *const name = tcgetsid(STDOUT_FILENO) >= 0 ? "/dev/tty" : ttyname(STDOUT_FILENO);
    const int descriptor =
        name != NULL ? open(name, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC) : -1;
    FILE *const keys = descriptor >= 0 ? fdopen(descriptor, "r") : NULL;
    if (keys == NULL && descriptor >= 0) {
        close(descriptor);
    }
    return keys;
}

bool terminal_open(struct terminal *terminal, int wake, struct error *error)
{
    if (tcgetattr(STDOUT_FILENO, &terminal->modes) != 0) {
        return fail(error,
                    "--watch needs a terminal on standard output; use --stats for a summary");
    }
    if (!read_description(terminal, error)) {
        return false;
    }
    terminal->keys = open_keys();
    if (terminal->keys == NULL) {
        return fail(error, "--watch cannot read keys from the terminal: %s", strerror(errno));
    }
    (void)setlocale(LC_CTYPE, "");
    /* Curses leaves alone the signals that are taken. Its handlers would draw from any thread. */
    atomic_store(&resize_wake, wake);
    sigaction(SIGWINCH, &(struct sigaction){.sa_handler = note_resize, .sa_flags = SA_RESTART},
              &terminal->on_resize);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_IGN}, &terminal->on_suspend);
    return true;
}

void terminal_close(struct terminal *terminal)
{
    if (terminal->keys != NULL) {
        sigaction(SIGWINCH, &terminal->on_resize, NULL);
        sigaction(SIGTSTP, &terminal->on_suspend, NULL);
        atomic_store(&resize_wake, -1);
        tcsetattr(fileno(terminal->keys), TCSANOW, &terminal->modes);
        (void)fclose(terminal->keys);
    }
}

/* Ctrl-S would freeze the screen, Ctrl-Z stop the capture, and Ctrl-\ leave everything as it is. */
static void disarm_keys(void)
{
    struct termios modes;
    if (tcgetattr(STDOUT_FILENO, &modes) == 0) {
        modes.c_cc[VSUSP] = _POSIX_VDISABLE;
        modes.c_cc[VQUIT] = _POSIX_VDISABLE;
        modes.c_iflag &= ~(tcflag_t)IXON;
        modes.c_lflag |= NOFLSH; /* or Ctrl-C could cut an escape sequence in two */
        tcsetattr(STDOUT_FILENO, TCSANOW, &modes);
        def_prog_mode();
    }
}

bool terminal_start(struct terminal *terminal)
{
    terminal->screen = newterm(NULL, stdout, terminal->keys);
    if (terminal->screen == NULL) {
        return false;
    }
    cbreak();
    noecho();
    disarm_keys();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    typeahead(-1);
    set_escdelay(ESCAPE_DELAY_MS);
    curs_set(0);
    atomic_store(&was_resized, true); /* LINES and COLUMNS may be out of date */
    terminal_follow_size();
    return true;
}

bool terminal_follow_size(void)
{
    struct winsize size;
    if (!atomic_exchange(&was_resized, false) || ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 ||
        size.ws_row == 0 || size.ws_col == 0) {
        return false;
    }
    resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
    return true;
}

void terminal_stop(struct terminal *terminal)
{
    if (terminal->screen != NULL) {
        endwin();
        delscreen(terminal->screen);
        terminal->screen = NULL;
    }
}

void terminal_abandon(const struct terminal *terminal)
{
    const int descriptor = fileno(terminal->keys);
    tcflush(descriptor, TCOFLUSH);
    const ssize_t written = write(descriptor, terminal->farewell, strlen(terminal->farewell));
    (void)written; /* there is nowhere left to complain */
}
