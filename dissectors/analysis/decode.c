#include "dissectors/analysis/decode.h"

#include "dissectors/protocols/protocol.h"

void jb_dissect(const struct jb_record *record, const struct jb_frame *frame,
                const struct jb_visitor *visitor)
{
    if (frame->kind == JB_KIND_FRAME) {
        struct jb_cursor cursor = {
            .frame = frame, .visitor = visitor, .bytes = record->bytes, .end = record->length};
        jb_protocol(frame->protocol)->dissect(&cursor);
    }
}

bool jb_block_values(const struct jb_block *block, jb_value_callback *callback, void *context)
{
    const struct jb_frame *const frame = block->cursor->frame;
    const struct jb_protocol *const protocol = jb_protocol(frame->protocol);
    for (uint32_t index = 0; index < block->count; index++) {
        struct jb_value value = jb_block_plain_value(block, index);
        char storage[128];
        struct jb_text label = JB_TEXT_IN(storage);
        if (protocol->label_value != NULL) {
            protocol->label_value(frame, &value, &label);
            value.text = label.length > 0 ? jb_text_string(&label) : NULL;
        }
        if (!callback(context, &value)) {
            return false;
        }
    }
    return true;
}

struct value_receiver {
    jb_value_callback *callback;
    void *context;
    bool stopped;
};

static void forward_block(void *context, const struct jb_block *block)
{
    struct value_receiver *const receiver = context;
    receiver->stopped =
        receiver->stopped || !jb_block_values(block, receiver->callback, receiver->context);
}

void jb_frame_values(const struct jb_record *record, const struct jb_frame *frame,
                     jb_value_callback *callback, void *context)
{
    struct value_receiver receiver = {callback, context, false};
    jb_dissect(record, frame, &(struct jb_visitor){.context = &receiver, .block = forward_block});
}
