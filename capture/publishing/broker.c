#include "capture/publishing/broker.h"

#include "capture/job/job.h"
#include "capture/platform/clock.h"
#include "capture/system/buffer.h"
#include "capture/system/ending.h"

#include <errno.h>
#include <mosquitto.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST_PAUSE JB_SECOND
#define LONGEST_PAUSE (30 * JB_SECOND)
#define PATIENCE_AT_END (3 * JB_SECOND)
/* How often an idle connection is looked after. */
#define IDLE_INTERVAL JB_SECOND

enum {
    KEEP_ALIVE_SECONDS = 30,
    BUSY_WAIT_MILLISECONDS = 100,
    /* States leave the rest of the queue to events, since they can be told later. */
    ROOM_FOR_STATES = 64 * 1024,
    QUEUE_LIMIT = 512 * 1024,
    PASSWORD_SIZE = 1024,
};

struct broker {
    struct broker_address address;
    const char *will_topic;
    struct output *messages;
    struct thread *thread;
    atomic_bool is_aborted;

    /* The thread's own. */
    struct mosquitto *client;
    struct buffer taken;
    int awaited;           /* the id of the last event, until it is confirmed; or 0 */
    char reason[256];      /* why the connection has failed, where a callback knows */
    char told_reason[256]; /* "" while all is well */
    unsigned connections;

    struct monitor *monitor; /* guards the rest */
    struct buffer queue;     /* for each message: its kind, its topic and its payload */
    unsigned connection;
    bool has_failed; /* the last attempt */
    struct ending ending;
    bool is_complete;
};

static void set_connection(struct broker *broker, unsigned connection)
{
    monitor_lock(broker->monitor);
    broker->connection = connection;
    broker->has_failed = connection == 0;
    monitor_notify(broker->monitor);
    monitor_unlock(broker->monitor);
}

static void on_connect(struct mosquitto *client, void *context, int code)
{
    (void)client;
    struct broker *const broker = context;
    if (code != 0) {
        (void)snprintf(broker->reason, sizeof broker->reason, "%s", mosquitto_connack_string(code));
        return;
    }
    broker->told_reason[0] = '\0';
    say(broker->messages, "MQTT: connected to %s:%d", broker->address.host, broker->address.port);
    set_connection(broker, ++broker->connections);
}

static void on_publish(struct mosquitto *client, void *context, int id)
{
    (void)client;
    struct broker *const broker = context;
    broker->awaited = id == broker->awaited ? 0 : broker->awaited;
}

/* Only the log tells what is wrong with a certificate. */
static void on_log(struct mosquitto *client, void *context, int level, const char *text)
{
    (void)client;
    struct broker *const broker = context;
    if (level == MOSQ_LOG_ERR && broker->reason[0] == '\0') {
        (void)snprintf(broker->reason, sizeof broker->reason, "%s", text);
    }
}

static void say_failure(struct broker *broker, int code)
{
    const char *const reason = broker->reason[0] != '\0' ? broker->reason
                               : code == MOSQ_ERR_ERRNO  ? strerror(errno)
                                                         : mosquitto_strerror(code);
    if (strcmp(reason, broker->told_reason) != 0) {
        (void)snprintf(broker->told_reason, sizeof broker->told_reason, "%s", reason);
        say(broker->messages, "MQTT: no connection to %s:%d: %s", broker->address.host,
            broker->address.port, reason);
    }
}

static void publish_taken(struct broker *broker)
{
    for (size_t at = 0; at < broker->taken.length;) {
        const bool is_event = broker->taken.data[at] == MESSAGE_EVENT;
        const char *const topic = broker->taken.data + at + 1;
        const char *const payload = topic + strlen(topic) + 1;
        mosquitto_publish(broker->client, is_event ? &broker->awaited : NULL, topic,
                          (int)strlen(payload), payload, is_event, !is_event);
        at = (size_t)(payload - broker->taken.data) + strlen(payload) + 1;
    }
    broker->taken.length = 0;
}

/* The library's own queue has no limit, so it gets more only when it has sent all. */
static int serve(struct broker *broker)
{
    int code = MOSQ_ERR_SUCCESS;
    bool has_said_goodbye = false;
    while (code == MOSQ_ERR_SUCCESS) {
        monitor_lock(broker->monitor);
        const bool is_free = broker->connection != 0 && broker->awaited == 0 &&
                             !mosquitto_want_write(broker->client);
        if (is_free && broker->queue.length == 0 && !broker->ending.is_asked) {
            monitor_wait(broker->monitor, monotonic_time() + IDLE_INTERVAL);
        }
        const bool is_done = is_free && broker->ending.is_asked && broker->queue.length == 0;
        broker->is_complete = is_done && has_said_goodbye;
        const bool must_stop = atomic_load(&broker->is_aborted) || broker->is_complete;
        if (is_free) {
            buffer_hand_over(&broker->queue, &broker->taken);
            monitor_notify(broker->monitor);
        }
        monitor_unlock(broker->monitor);
        if (must_stop) {
            break;
        }
        publish_taken(broker);
        if (is_done) {
            has_said_goodbye = true;
            mosquitto_publish(broker->client, &broker->awaited, broker->will_topic,
                              (int)strlen(OFFLINE), OFFLINE, 1, true);
        }
        code = mosquitto_loop(broker->client, is_free ? 0 : BUSY_WAIT_MILLISECONDS, 1);
    }
    return code;
}

/* Returns whether to go on. */
static bool rest(struct broker *broker, int64_t pause)
{
    const int64_t deadline = monotonic_time() + pause;
    monitor_lock(broker->monitor);
    while (!broker->ending.is_asked && monotonic_time() < deadline) {
        monitor_wait(broker->monitor, deadline);
    }
    const bool goes_on = !broker->ending.is_asked;
    monitor_unlock(broker->monitor);
    return goes_on;
}

static void *work(void *context)
{
    struct broker *const broker = context;
    int64_t pause = 0;
    do {
        const int64_t start = monotonic_time();
        broker->reason[0] = '\0';
        thread_allow_cancel(true); /* a name server or a host may never respond */
        int code = mosquitto_connect(broker->client, broker->address.host, broker->address.port,
                                     KEEP_ALIVE_SECONDS);
        thread_allow_cancel(false);
        code = code == MOSQ_ERR_SUCCESS ? serve(broker) : code;
        if (code != MOSQ_ERR_SUCCESS) {
            say_failure(broker, code);
        } else if (broker->is_complete) {
            mosquitto_disconnect(broker->client);
        }
        set_connection(broker, 0);
        pause = monotonic_time() - start > LONGEST_PAUSE ? 0 : pause;
        pause = JB_MIN(JB_MAX(2 * pause, FIRST_PAUSE), LONGEST_PAUSE);
    } while (rest(broker, pause));
    ending_confirm(&broker->ending, broker->monitor);
    return NULL;
}

static const char *variable(const char *name)
{
    const char *const value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

static bool read_password(const char *name, char password[PASSWORD_SIZE], struct error *error)
{
    FILE *const file = fopen(name, "r");
    if (file == NULL) {
        return fail(error, "cannot read the MQTT password from %s: %s", name, strerror(errno));
    }
    const bool has_line = fgets(password, PASSWORD_SIZE, file) != NULL;
    (void)fclose(file);
    password[has_line ? strcspn(password, "\r\n") : 0] = '\0';
    return password[0] != '\0' || fail(error, "%s has no MQTT password in its first line", name);
}

static bool set_login(struct broker *broker, struct error *error)
{
    char from_file[PASSWORD_SIZE];
    const char *const file = variable(MQTT_PASSWORD_VARIABLE "_FILE");
    const char *const password = file != NULL ? from_file : variable(MQTT_PASSWORD_VARIABLE);
    const char *const user =
        broker->address.user[0] != '\0' ? broker->address.user : variable("JBUSSNIFF_MQTT_USER");
    if (file != NULL && !read_password(file, from_file, error)) {
        return false;
    }
    return mosquitto_username_pw_set(broker->client, user, password) == MOSQ_ERR_SUCCESS ||
           fail(error, "an MQTT password needs a user: mqtt://USER@HOST, or JBUSSNIFF_MQTT_USER");
}

/* The library verifies the certificate and the host's name, unless it is told not to. */
static bool set_tls(struct broker *broker, struct error *error)
{
    const char *const authority = variable("JBUSSNIFF_MQTT_CA_FILE");
    const int code = authority != NULL
                         ? mosquitto_tls_set(broker->client, authority, NULL, NULL, NULL, NULL)
                         : mosquitto_int_option(broker->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    return code == MOSQ_ERR_SUCCESS || fail(error, "cannot read the certificates in %s",
                                            authority != NULL ? authority : "the system's store");
}

static void destroy(struct broker *broker)
{
    mosquitto_destroy(broker->client);
    mosquitto_lib_cleanup();
    if (broker->monitor != NULL) {
        monitor_destroy(broker->monitor);
    }
    free(broker->queue.data);
    free(broker->taken.data);
    free(broker);
}

struct broker *broker_open(const struct broker_address *address, const char *will_topic,
                           struct output *messages, struct error *error)
{
    struct broker *const broker = malloc(sizeof *broker);
    if (broker == NULL) {
        fail(error, "out of memory");
        return NULL;
    }
    *broker = (struct broker){*address, will_topic, messages, .monitor = monitor_create()};
    mosquitto_lib_init();
    /* With the same id, a broken connection's will comes before the next one's states. */
    broker->client = mosquitto_new(will_topic, true, broker);
    if (broker->client != NULL && broker->monitor != NULL && set_login(broker, error) &&
        (!address->has_tls || set_tls(broker, error))) {
        mosquitto_connect_callback_set(broker->client, on_connect);
        mosquitto_publish_callback_set(broker->client, on_publish);
        mosquitto_log_callback_set(broker->client, on_log);
        mosquitto_will_set(broker->client, will_topic, (int)strlen(OFFLINE), OFFLINE, 1, true);
        broker->thread = thread_start(work, broker);
    }
    if (broker->thread == NULL) {
        fail(error, "out of memory");
        destroy(broker);
        return NULL;
    }
    return broker;
}

unsigned broker_connection(struct broker *broker)
{
    monitor_lock(broker->monitor);
    const unsigned connection = broker->connection;
    monitor_unlock(broker->monitor);
    return connection;
}

bool broker_is_ready(struct broker *broker, int64_t patience)
{
    const int64_t deadline = patience > 0 ? monotonic_time() + patience : 0;
    bool is_ready = false;
    monitor_lock(broker->monitor);
    while (!(is_ready = broker->connection != 0 && broker->queue.length < ROOM_FOR_STATES) &&
           !broker->has_failed && monotonic_time() < deadline) {
        monitor_notify(broker->monitor);
        monitor_wait(broker->monitor, deadline);
    }
    monitor_unlock(broker->monitor);
    return is_ready;
}

bool broker_add(struct broker *broker, enum message_kind kind, const char *topic,
                const char *payload)
{
    monitor_lock(broker->monitor);
    struct buffer *const queue = &broker->queue;
    const size_t before = queue->length;
    const bool is_added = before < QUEUE_LIMIT && buffer_append(queue, &(char){(char)kind}, 1) &&
                          buffer_append(queue, topic, strlen(topic) + 1) &&
                          buffer_append(queue, payload, strlen(payload) + 1);
    queue->length = is_added ? queue->length : before;
    monitor_unlock(broker->monitor);
    return is_added;
}

void broker_flush(struct broker *broker)
{
    monitor_lock(broker->monitor);
    if (broker->queue.length > 0 && broker->connection != 0) {
        monitor_notify(broker->monitor);
    }
    monitor_unlock(broker->monitor);
}

bool broker_close(struct broker *broker)
{
    if (broker == NULL) {
        return true;
    }
    if (!ending_await(&broker->ending, broker->monitor, PATIENCE_AT_END)) {
        atomic_store(&broker->is_aborted, true);
        thread_cancel(broker->thread);
    }
    thread_join(broker->thread);
    const bool is_complete = broker->is_complete;
    destroy(broker);
    return is_complete;
}
