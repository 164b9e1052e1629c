/*
 * The WK6000's thresholds, scale ends and pulse weights. Each takes two words:
 *
 *   first byte    power of 1000, 0 to 3
 *   second byte   decimals, 0 to 3
 *   next word     the digits, signed
 *
 * The unit is that of the measurement which the output was last seen to be assigned to.
 */
#include "dissectors/devices/wk6000.h"

#include "dissectors/devices/mapping.h"
#include "dissectors/devices/variable.h"

/* The device's state has a word for each output: its assignment. */
enum {
    FIRST_RELAY = 0,
    FIRST_ANALOG = FIRST_RELAY + WK6000_RELAYS,
    FIRST_PULSE = FIRST_ANALOG + WK6000_ANALOG_OUTPUTS,
    OUTPUT_COUNT = FIRST_PULSE + WK6000_PULSE_OUTPUTS,
};

enum { FIRST_COSINE = 17, LAST_COSINE = 20, COSINE_DECIMALS = 3, COSINE_ONE = 1000 };

static uint32_t assignment_bit_address(unsigned output)
{
    if (output < FIRST_ANALOG) {
        return (WK6000_RELAY_ASSIGNMENT + output * WK6000_RELAY_STEP) * JB_WORD_BITS + WK6000_FIRST;
    }
    if (output < FIRST_PULSE) {
        const uint32_t word =
            WK6000_ANALOG_ASSIGNMENT + (output - FIRST_ANALOG) * WK6000_ANALOG_STEP;
        return word * JB_WORD_BITS + WK6000_SECOND;
    }
    const uint32_t word = WK6000_PULSE_ASSIGNMENT + (output - FIRST_PULSE) * WK6000_PULSE_STEP;
    return word * JB_WORD_BITS + WK6000_FIRST;
}

/* How many of a byte variable's bits the block holds. */
static unsigned find_byte(const struct jb_block *block, uint32_t bit_address, uint8_t *byte)
{
    uint32_t item = 0;
    if (jb_space_info(block->space)->item_bits != 1) {
        const bool is_found = jb_block_find(block, bit_address / JB_WORD_BITS, &item);
        *byte = (uint8_t)(item >> WK6000_BIT_IN_WORD(bit_address % JB_WORD_BITS));
        return is_found ? 8 : 0;
    }
    unsigned found = 0;
    *byte = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        if (jb_block_find(block, bit_address + bit, &item)) {
            *byte |= (uint8_t)(item << bit);
            found++;
        }
    }
    return found;
}

void jb_wk6000_observe(struct jb_device_state *state, const struct jb_block *block)
{
    if ((jb_device_wk6000.spaces & jb_space_bit(block->space)) == 0) {
        return;
    }
    for (unsigned output = 0; output < OUTPUT_COUNT; output++) {
        uint8_t assignment = 0;
        const unsigned found = find_byte(block, assignment_bit_address(output), &assignment);
        if (found == 8) {
            state->words[output] = assignment;
            state->known |= (uint16_t)(1U << output);
        } else if (found > 0 && block->written) {
            state->known &= (uint16_t) ~(1U << output);
        }
    }
}

static void decode_setting(const struct jb_raw *raw, unsigned output, struct jb_value *value,
                           struct jb_text *text)
{
    const int thousands = raw->words[0] >> WK6000_BIT_IN_WORD(WK6000_FIRST) & 0xFF;
    const int decimals = raw->words[0] >> WK6000_BIT_IN_WORD(WK6000_SECOND) & 0xFF;
    int digits = (int16_t)raw->words[1];
    if (thousands > 3 || decimals > 3) {
        jb_text_printf(text, "not a number: %04X %04X", raw->words[0], raw->words[1]);
        return;
    }
    /* The stations that a broadcast reaches need not have the same assignments. */
    const struct jb_device_state *const state = &raw->frame->device_state;
    const bool is_known = (state->known >> output & 1) != 0 && !raw->frame->broadcast;
    const unsigned assignment = is_known ? state->words[output] : 0;

    /* An analog output keeps a capacitive cos φ as 2 less the value. */
    if (output >= FIRST_ANALOG && output < FIRST_PULSE && assignment >= FIRST_COSINE &&
        assignment <= LAST_COSINE && thousands == 0 && decimals == COSINE_DECIMALS &&
        digits > COSINE_ONE && digits <= 2 * COSINE_ONE) {
        digits = 2 * COSINE_ONE - digits;
        jb_text_add(text, "capacitive; ");
    }
    value->number = jb_number_scaled(digits, 3 * thousands - decimals);
    value->unit = jb_wk6000_assigned_unit(assignment);
    jb_text_add(text, is_known ? WK6000_ORDER_NOTE : "unit unknown; " WK6000_ORDER_NOTE);
}

void jb_wk6000_relay_setting(const struct jb_raw *raw, struct jb_value *value, struct jb_text *text)
{
    decode_setting(raw, FIRST_RELAY + raw->instance, value, text);
}

void jb_wk6000_analog_setting(const struct jb_raw *raw, struct jb_value *value,
                              struct jb_text *text)
{
    decode_setting(raw, FIRST_ANALOG + raw->instance, value, text);
}

void jb_wk6000_pulse_setting(const struct jb_raw *raw, struct jb_value *value, struct jb_text *text)
{
    decode_setting(raw, FIRST_PULSE + raw->instance, value, text);
}
