#include "capture/pipeline/source_queue.h"
#include "tests/unit/testing.h"

enum { MOST_ITEMS = 600, LONGEST_READ = 4096 };

/* Item N is made from N alone, so the target can tell what it should get. */
struct target {
    int64_t next;
    unsigned messages;
};

static size_t fill(int64_t number, uint8_t *bytes, bool *marks)
{
    const size_t length = number % 11 == 0 ? LONGEST_READ : 1 + (size_t)number % 40;
    for (size_t i = 0; i < length; i++) {
        bytes[i] = (uint8_t)((size_t)number + 7 * i);
        marks[i] = number % 3 == 0 && i == length - 1;
    }
    return length;
}

static void yield(struct source_sink sink, int64_t number)
{
    uint8_t bytes[LONGEST_READ];
    bool marks[LONGEST_READ];
    struct chunk chunk = {number, (size_t)number % 2, bytes, marks,
                          .length = fill(number, bytes, marks)};
    if (number % 50 == 48) {
        const struct jb_status status = {JB_EVENT_LOST, .count = (uint64_t)number, .text = "gone"};
        sink.event(sink.context, &status, number);
    } else if (number % 50 == 49) {
        sink.line(sink.context, (struct jb_line){.baud = (uint32_t)number}, JB_LINE_FOUND);
    } else {
        sink.read(sink.context, &chunk);
    }
}

static void check_read(void *target, struct chunk *chunk)
{
    const int64_t number = ((struct target *)target)->next++;
    uint8_t bytes[LONGEST_READ];
    bool marks[LONGEST_READ];
    assert_int_equal(chunk->time, number);
    assert_int_equal(chunk->wire, number % 2);
    assert_int_equal(chunk->length, fill(number, bytes, marks));
    assert_memory_equal(chunk->bytes, bytes, chunk->length);
    for (size_t i = 0; i < chunk->length; i++) {
        assert_int_equal(chunk->marks != NULL && chunk->marks[i], marks[i]);
    }
}

static void check_event(void *target, const struct jb_status *status, int64_t time)
{
    assert_int_equal(time, ((struct target *)target)->next++);
    assert_int_equal(status->count, time);
    assert_string_equal(status->text, "gone");
}

static void check_line(void *target, struct jb_line line, enum jb_line_basis basis)
{
    assert_int_equal(line.baud, ((struct target *)target)->next++);
    assert_int_equal(basis, JB_LINE_FOUND);
}

static void count_message(void *target, const char *text)
{
    assert_string_equal(text, "hello");
    ((struct target *)target)->messages++;
}

static struct source_queue queue_to(struct target *target, struct error *error)
{
    return (struct source_queue){{check_read, check_event, check_line, count_message, target},
                                 .error = error};
}

TEST(reads_wait_but_an_event_is_news_and_a_message_goes_at_once)
{
    struct target target = {.next = 47};
    struct source_queue queue = queue_to(&target, &(struct error){0});
    const struct source_sink sink = source_queue_sink(&queue);
    yield(sink, 47);
    assert_false(queue.has_event);
    yield(sink, 48);
    assert_true(queue.has_event);
    sink.message(sink.context, "hello");
    assert_int_equal(target.messages, 1);
    assert_int_equal(target.next, 47);
    source_queue_pass_all(&queue);
    assert_int_equal(target.next, 49);
    assert_true(source_queue_is_empty(&queue) && !queue.has_event);
    source_queue_release(&queue);
}

TEST(all_comes_out_in_order_even_if_the_queue_fills_up_during_a_batch)
{
    struct target target = {0};
    struct source_queue queue = queue_to(&target, &(struct error){0});
    for (int64_t number = 0; number < MOST_ITEMS; number++) {
        yield(source_queue_sink(&queue), number);
        if (number % 300 == 100) {
            source_queue_start_batch(&queue);
        } else if (number % 5 == 0) {
            source_queue_pass_one(&queue);
        }
        assert_in_range(queue.waiting.length, 0, 64 * 1024);
    }
    source_queue_pass_all(&queue);
    assert_int_equal(target.next, MOST_ITEMS);
    source_queue_release(&queue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_wait_but_an_event_is_news_and_a_message_goes_at_once),
        cmocka_unit_test(all_comes_out_in_order_even_if_the_queue_fills_up_during_a_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
