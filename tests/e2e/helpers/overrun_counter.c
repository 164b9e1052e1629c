/* Preloaded, it gives a pseudo-terminal an overrun counter: the size of the file $OVERRUNS. */
#include <linux/serial.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* glibc's names are reserved ones. NOLINTNEXTLINE(readability-inconsistent-declaration-*) */
int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *const argument = va_arg(arguments, void *);
    va_end(arguments);

    const char *const counter = getenv("OVERRUNS");
    struct stat status;
    if (request != TIOCGICOUNT || counter == NULL || stat(counter, &status) != 0) {
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
    *(struct serial_icounter_struct *)argument =
        (struct serial_icounter_struct){.overrun = (int)status.st_size};
    return 0;
}
