#include "capture/platform/socket.h"

#include "capture/platform/signals.h"
#include "capture/platform/windows/source.h"
#include "capture/platform/windows/stop.h"
#include "capture/system/error.h"

#include <errno.h>
#include <mstcpip.h>
#include <stdlib.h>
#include <ws2tcpip.h>

/* Keep-alive probes hold no new data. Windows sends ten, so a dead link shows after 4 + 5 seconds.
 */
enum { IDLE_MILLISECONDS = 4000, MILLISECONDS_BETWEEN_PROBES = 500 };

struct socket_addresses {
    ADDRINFOW *first;
};

struct client {
    struct source source;
    SOCKET socket;
    bool is_closed; /* Windows tells this only once, with the next */
    int closing_error;
};

static const char *why_not_found(int error)
{
    if (error == WSA_NOT_ENOUGH_MEMORY) {
        return "out of memory";
    }
    return error == WSAHOST_NOT_FOUND || error == WSANO_DATA ? "the name is not known"
                                                             : "no name server has responded";
}

struct socket_addresses *socket_look_up(const char *host, const char *service, struct error *error)
{
    wchar_t wide_host[NI_MAXHOST];
    wchar_t wide_service[NI_MAXSERV];
    to_wide(host, wide_host, NI_MAXHOST);
    to_wide(service, wide_service, NI_MAXSERV);
    struct socket_addresses *const addresses = malloc(sizeof *addresses);
    const ADDRINFOW hints = {.ai_socktype = SOCK_STREAM};
    int failure =
        addresses != NULL ? WSAStartup(MAKEWORD(2, 2), &(WSADATA){0}) : WSA_NOT_ENOUGH_MEMORY;
    failure =
        failure != 0 ? failure : GetAddrInfoW(wide_host, wide_service, &hints, &addresses->first);
    if (failure != 0) {
        fail(error, "cannot find %s: %s", host, why_not_found(failure));
        free(addresses);
        return NULL;
    }
    return addresses;
}

size_t socket_address_count(const struct socket_addresses *addresses)
{
    size_t count = 0;
    for (const ADDRINFOW *next = addresses->first; next != NULL; next = next->ai_next) {
        count++;
    }
    return count;
}

void socket_free_addresses(struct socket_addresses *addresses)
{
    FreeAddrInfoW(addresses->first);
    free(addresses);
}

static WSANETWORKEVENTS take_events(struct client *client)
{
    WSANETWORKEVENTS events = {0};
    WSAEnumNetworkEvents(client->socket, client->source.ready, &events);
    if ((events.lNetworkEvents & FD_CLOSE) != 0) {
        client->is_closed = true;
        client->closing_error = events.iErrorCode[FD_CLOSE_BIT];
    }
    if (client->is_closed) {
        SetEvent(client->source.ready);
    }
    return events;
}

static struct read_result receive(struct source *source, uint8_t *bytes, size_t size)
{
    struct client *const client = (struct client *)source;
    take_events(client);
    const int count = recv(client->socket, (char *)bytes, (int)size, 0);
    if (count > 0) {
        return (struct read_result){.state = READ_DATA, .length = (size_t)count};
    }
    if (count < 0 && WSAGetLastError() == WSAEWOULDBLOCK) {
        return (struct read_result){.state = READ_NOTHING};
    }
    const int error = count < 0 ? WSAGetLastError() : client->closing_error;
    return (struct read_result){.state = READ_END,
                                .cause = error != 0 ? cause_of((DWORD)error) : 0};
}

int socket_begin_connect(const struct socket_addresses *addresses, size_t index,
                         system_handle *handle)
{
    const ADDRINFOW *address = addresses->first;
    for (size_t i = 0; i < index; i++) {
        address = address->ai_next;
    }
    struct client *const client = malloc(sizeof *client);
    *handle = client != NULL ? (system_handle)client : NO_HANDLE;
    if (client == NULL) {
        return ENOMEM;
    }
    *client = (struct client){.source = {WSACreateEvent(), receive}};
    client->socket = WSASocketW(address->ai_family, SOCK_STREAM, 0, NULL, 0,
                                WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT);
    if (client->socket == INVALID_SOCKET || WSAEventSelect(client->socket, client->source.ready,
                                                           FD_CONNECT | FD_READ | FD_CLOSE) != 0) {
        return last_cause();
    }
    struct tcp_keepalive probes = {TRUE, IDLE_MILLISECONDS, MILLISECONDS_BETWEEN_PROBES};
    WSAIoctl(client->socket, SIO_KEEPALIVE_VALS, &probes, sizeof probes, NULL, 0, &(DWORD){0}, NULL,
             NULL);
    const bool has_begun = connect(client->socket, address->ai_addr, (int)address->ai_addrlen) == 0;
    return has_begun || WSAGetLastError() == WSAEWOULDBLOCK ? 0 : last_cause();
}

int socket_finish_connect(system_handle handle, int64_t wait)
{
    struct client *const client = (struct client *)source_of(handle);
    const HANDLE events[] = {client->source.ready, stop_event()};
    if (wait > 0 &&
        WaitForMultipleObjects(2, events, FALSE, milliseconds_of(wait)) != WAIT_OBJECT_0) {
        return signals_stop_count() > 0 ? EINTR : EINPROGRESS;
    }
    const WSANETWORKEVENTS happened = take_events(client);
    if (happened.lNetworkEvents == 0) {
        return EINPROGRESS;
    }
    if ((happened.lNetworkEvents & FD_READ) != 0) {
        SetEvent(client->source.ready);
    }
    /* It may have accepted us and dropped us already, which the first read will show. */
    const int failure =
        (happened.lNetworkEvents & FD_CONNECT) != 0 ? happened.iErrorCode[FD_CONNECT_BIT] : 0;
    if (failure == WSAECONNRESET) {
        SetEvent(client->source.ready);
    }
    return failure == 0 || failure == WSAECONNRESET ? 0 : cause_of((DWORD)failure);
}

void socket_close(system_handle handle)
{
    if (handle != NO_HANDLE) {
        struct client *const client = (struct client *)source_of(handle);
        closesocket(client->socket);
        close_handle(client->source.ready);
        free(client);
    }
}
