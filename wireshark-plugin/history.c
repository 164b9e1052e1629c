#include "wireshark-plugin/history.h"

#include "dissectors/analysis/analyzer.h"
#include "dissectors/model/finding.h"
#include "wireshark-plugin/preferences.h"

/* Wireshark's callbacks carry no context. NOLINTNEXTLINE(*-avoid-non-const-global-variables) */
static struct {
    struct jb_analyzer *analyzer;
    GPtrArray *packets; /* by packet number */
    bool has_proof;     /* that jbussniff wrote the capture */
} capture;

void history_begin(void)
{
    capture.analyzer = g_new(struct jb_analyzer, 1);
    jb_analyzer_init(capture.analyzer, preferred_protocol(), preferred_devices());
    capture.packets = g_ptr_array_new();
    capture.has_proof = false;
}

void history_end(void)
{
    if (capture.analyzer != NULL) {
        jb_analyzer_release(capture.analyzer);
        g_clear_pointer(&capture.analyzer, g_free);
        g_clear_pointer(&capture.packets, g_ptr_array_unref);
    }
}

static struct packet_history *stored(uint64_t number)
{
    return number < capture.packets->len ? g_ptr_array_index(capture.packets, number) : NULL;
}

/* An editor may have cut off the settings record. The header's end time is then the sign. */
static bool is_ours(const struct jb_record *record, const struct jb_frame *frame)
{
    const bool is_untimed = record->start == 0 && record->end == 0;
    const bool has_our_header = jb_record_has_end_time(record) || is_untimed;
    const bool is_sound = frame->check == JB_CHECK_OK || frame->role == JB_ROLE_POLL;
    capture.has_proof =
        capture.has_proof || jb_record_is_own_status(record) || (has_our_header && is_sound);
    /* Once a settings record has vouched for it, shifted times do not matter. */
    return capture.analyzer->is_own_capture || (capture.has_proof && has_our_header);
}

static void link_to_earlier_packets(const struct jb_frame *frame)
{
    struct packet_history *const request = stored(frame->request);
    struct packet_history *const unanswered = stored(frame->unanswered);
    if (request != NULL && request->response == 0) {
        request->response = (uint32_t)frame->number;
        request->is_unanswered = false;
    }
    if (unanswered != NULL) {
        unanswered->is_unanswered = true;
    }
}

const struct packet_history *history_of(const packet_info *packet, const struct jb_record *record)
{
    if (capture.analyzer == NULL || PINFO_FD_VISITED(packet)) {
        return capture.analyzer != NULL ? stored(packet->num) : NULL;
    }
    struct packet_history *const history = wmem_new0(wmem_file_scope(), struct packet_history);
    jb_analyze(capture.analyzer, packet->num, record, &history->frame);
    history->length = (uint32_t)record->length;
    history->is_ours = is_ours(record, &history->frame);
    link_to_earlier_packets(&history->frame);
    if (packet->num >= capture.packets->len) {
        g_ptr_array_set_size(capture.packets, (gint)packet->num + 1);
    }
    g_ptr_array_index(capture.packets, packet->num) = history;
    return history;
}
