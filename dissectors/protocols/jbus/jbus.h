/* JBUS/Modbus: one message (address, function, data) in four envelopes. */
#ifndef JB_JBUS_H
#define JB_JBUS_H

#include "dissectors/protocols/protocol.h"

extern const struct jb_protocol jb_protocol_jbus;
extern const struct jb_protocol jb_protocol_open;
extern const struct jb_protocol jb_protocol_ascii;
extern const struct jb_protocol jb_protocol_tcp;
extern const struct jb_wire_form jb_wire_form_rtu;
extern const struct jb_wire_form jb_wire_form_open;
extern const struct jb_wire_form jb_wire_form_ascii;
extern const struct jb_field_table jb_jbus_field_table;
extern const struct jb_field_table jb_tcp_field_table;

enum jb_function {
    JB_READ_COILS = 1,
    JB_READ_DISCRETE_INPUTS = 2,
    JB_READ_HOLDING_REGISTERS = 3,
    JB_READ_INPUT_REGISTERS = 4,
    JB_WRITE_COIL = 5,
    JB_WRITE_REGISTER = 6,
    JB_READ_STATUS = 7,
    JB_DIAGNOSTICS = 8,
    JB_READ_EVENT_COUNTER = 11,
    JB_READ_EVENT_LOG = 12,
    JB_WRITE_COILS = 15,
    JB_WRITE_REGISTERS = 16,
    JB_REPORT_SLAVE_ID = 17,
    JB_READ_FILE = 20,
    JB_WRITE_FILE = 21,
    JB_MASK_WRITE = 22,
    JB_READ_WRITE_REGISTERS = 23,
    JB_READ_FIFO = 24,
    JB_ENCAPSULATED = 43,
};

enum {
    JB_BROADCAST = 0,
    JB_EXCEPTION_BIT = 0x80,
    JB_EXCEPTION_LENGTH = 3, /* address, function and code */
    JB_FUNCTION_MASK = 0x7F,
    JB_DIAGNOSTICS_LISTEN_ONLY = 4,
    JB_MEI_DEVICE_ID = 14,
    JB_FILE_REFERENCE = 6,
};

/* The exceptions with which a gateway says that the station behind it cannot be reached. */
enum { JB_GATEWAY_HAS_NO_PATH = 10, JB_GATEWAY_TARGET_IS_SILENT = 11 };

/* No master times out this fast, but an adapter can put this much between a frame and its echo. */
#define JB_LONGEST_ECHO_DELAY (17 * JB_MILLISECOND)

#endif
