#include "dissectors/model/value.h"

#include "dissectors/model/cursor.h"
#include "dissectors/model/util.h"

const struct jb_space_info *jb_space_info(enum jb_space space)
{
    static const struct jb_space_info spaces[JB_SPACE_COUNT] = {
        [JB_SPACE_COIL] = {"coil", 1, 1},
        [JB_SPACE_DISCRETE] = {"discrete input", 1, 1},
        [JB_SPACE_HOLDING] = {"holding register", 16, 1},
        [JB_SPACE_INPUT] = {"input register", 16, 1},
        [JB_SPACE_STATUS_BIT] = {"status bit", 1, 1},
        [JB_SPACE_FILE] = {"file record", 16, 1},
        [JB_SPACE_FIFO] = {"queue entry", 16, 1},
        [JB_SPACE_BIT] = {"bit", 1, 1},
        [JB_SPACE_SYSTEM_BIT] = {"system bit", 1, 1},
        [JB_SPACE_BYTE] = {"byte", 8, 1},
        [JB_SPACE_WORD] = {"word", 16, 1},
        [JB_SPACE_CONSTANT_WORD] = {"constant word", 16, 1},
        [JB_SPACE_SYSTEM_WORD] = {"system word", 16, 1},
        [JB_SPACE_DOUBLE_WORD] = {"double word", 32, 2},
        [JB_SPACE_CONSTANT_DOUBLE_WORD] = {"constant double word", 32, 2},
        [JB_SPACE_BYTE_OBJECT] = {"object", 8, 1},
        [JB_SPACE_WORD_OBJECT] = {"object", 16, 1},
        [JB_SPACE_LONG_OBJECT] = {"object", 32, 1},
        [JB_SPACE_IDENTITY] = {"identity", 8, 0},
        [JB_SPACE_STATE] = {"state", 8, 0},
    };
    return &spaces[space];
}

uint32_t jb_block_item(const struct jb_block *block, uint32_t index)
{
    const size_t size = jb_space_info(block->space)->item_bits / 8U;
    if (size == 0) {
        return jb_cursor_peek(block->cursor, block->position + index / 8, 1) >> index % 8 & 1U;
    }
    return jb_cursor_peek(block->cursor, block->position + index * size, size);
}

struct jb_span jb_block_span(const struct jb_block *block, uint32_t index, uint32_t count)
{
    const size_t bits = jb_space_info(block->space)->item_bits;
    const size_t first = index * bits / 8;
    const size_t end = (((size_t)index + count) * bits + 7) / 8;
    return jb_cursor_span(block->cursor, block->position + first, end - first);
}

struct jb_value jb_block_plain_value(const struct jb_block *block, uint32_t index)
{
    const int32_t step = (int32_t)(index * jb_space_info(block->space)->stride);
    return (struct jb_value){
        .space = block->space,
        .address = block->start == JB_ABSENT ? JB_ABSENT : block->start + step,
        .span = jb_block_span(block, index, 1),
        .number = jb_number_whole(jb_block_item(block, index)),
    };
}

bool jb_block_plain_values(const struct jb_block *block, jb_value_callback *callback, void *context)
{
    const uint32_t count = jb_space_info(block->space)->stride != 0 ? block->count : 0;
    for (uint32_t index = 0; index < count; index++) {
        const struct jb_value value = jb_block_plain_value(block, index);
        if (!callback(context, &value)) {
            return false;
        }
    }
    return true;
}

void jb_text_add_value_name(struct jb_text *text, const struct jb_value *value)
{
    if (value->name != NULL) {
        jb_text_add(text, value->name);
        return;
    }
    jb_text_add(text, jb_space_info(value->space)->name);
    if (value->address != JB_ABSENT) {
        jb_text_add_char(text, ' ');
        jb_text_add_signed(text, value->address);
    }
}

void jb_text_add_value_reading(struct jb_text *text, const struct jb_value *value)
{
    const bool has_number = value->number.form != JB_NUMBER_NONE;
    jb_text_add_number(text, &value->number);
    if (has_number && value->unit != NULL) {
        jb_text_add_char(text, ' ');
        jb_text_add(text, value->unit);
    }
    if (value->text != NULL) {
        jb_text_add(text, has_number ? " (" : "");
        jb_text_add(text, value->text);
        jb_text_add(text, has_number ? ")" : "");
    }
}
