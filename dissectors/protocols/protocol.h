/* What a protocol provides. A new one is a descriptor and a line in ids.h. */
#ifndef JB_PROTOCOL_H
#define JB_PROTOCOL_H

#include "dissectors/model/cursor.h"
#include "dissectors/model/line.h"
#include "dissectors/model/text.h"
#include "dissectors/protocols/exchanges.h"
#include "dissectors/protocols/framing.h"
#include "dissectors/protocols/wire_form.h"

/* A frame that proves itself with no context, as among the numbers of a log. */
struct jb_lone_frame {
    size_t length; /* 0: none */
    enum jb_protocol_id protocol;
    enum jb_sender sender; /* unknown if its bytes fit either role */
};

struct jb_protocol {
    enum jb_protocol_id id;
    const char *name;          /* for -p and JSON */
    const char *aliases[2];    /* for -p; these may be NULL */
    const char *title;         /* for people */
    struct jb_line usual_line; /* where it has one */
    /* Weight taken off its frames until the bus is known to speak it. */
    int doubt;
    /* Its frames cannot all be told from noise: it is never detected, and keeps every burst. */
    bool undocumented;
    /* Below its requests is a link that repeats frames by itself. */
    bool has_link;
    /* No serial line carries it, so its bytes take no time. */
    bool is_on_network;
    /* One request is open at a time: the master waits for the response, or for its timeout. */
    bool takes_turns;
    /* A frame ends with 3.5 characters of silence. */
    bool ends_by_silence;
    /* Its bytes are 7-bit characters, with marks at both ends that hold in spite of damage. */
    bool is_text;
    /* Programs often log its frames without their check. */
    bool logs_omit_check;
    /* Some of its frames are too short to be recognised without those before them. */
    bool needs_context;
    /* Another protocol whose intact frames all pass this one's check, or NULL. */
    const struct jb_protocol *look_alike;

    /* Its messages have Modbus's functions and exceptions, and address 0 is a broadcast. */
    bool carries_modbus;
    /* Values of a frame's `function` that other parts must know. 0: it has no such message. */
    uint8_t identity_code; /* a response that says what the device is */
    uint8_t refusal_code;  /* a response that refuses without a reason */
    uint8_t cancel_code;   /* a request that ends the one that is waiting */

    /* The fields that it brings, unless another protocol lists them. These may be NULL. */
    const struct jb_field_table *fields[2];
    /* What the diagnosis compares damaged frames with. NULL where no line carries it. */
    const struct jb_wire_form *wire;

    /* Intact frames whose header gives their length. Called at every byte: keep it cheap. */
    void (*propose)(const struct jb_probe *probe, struct jb_candidates *candidates);
    /* Frames of unknown length and damaged frames, where `propose` settled nothing. */
    void (*search)(const struct jb_probe *probe, struct jb_candidates *candidates);
    /* Moves the turn past a frame, and learns from it unless `habits` is NULL. */
    void (*advance)(struct jb_turn *turn, struct jb_habits *habits, const uint8_t *bytes,
                    const struct jb_candidate *frame);

    /* Its part of jb_lone_frame_at. NULL: logs are read only where they hold other frames. */
    struct jb_lone_frame (*lone_frame)(const uint8_t *bytes, size_t available,
                                       size_t likely_length);

    /* The check of a whole frame of at most JB_MAX_FRAME bytes. */
    enum jb_check (*check)(const uint8_t *bytes, size_t length);
    /* Given sender and check, fills in the rest of `frame` and pairs it. */
    void (*follow)(struct jb_exchanges *exchanges, const struct jb_record *record,
                   struct jb_frame *frame);
    /* The oldest request that is open, and its station. NULL where only the latest can be. */
    struct jb_pending *(*oldest_request)(struct jb_exchanges *exchanges, uint8_t *address);

    /* Emits fields and blocks. The cursor covers the whole record. */
    void (*dissect)(struct jb_cursor *cursor);
    /* What the frame does, in a few words. */
    void (*name_action)(const struct jb_frame *frame, struct jb_text *text);
    /* What the frame's `exception` means, or NULL. */
    const char *(*name_exception)(const struct jb_frame *frame);
    /* Adds what the protocol itself knows of a value's place, if anything. May be NULL. */
    void (*label_value)(const struct jb_frame *frame, const struct jb_value *value,
                        struct jb_text *text);
};

/* NULL for JB_PROTOCOL_AUTO. */
const struct jb_protocol *jb_protocol(enum jb_protocol_id id);

/* Whether it is its protocol's `refusal_code`. */
static inline bool jb_is_bare_refusal(const struct jb_frame *frame)
{
    const uint8_t code = jb_protocol(frame->protocol)->refusal_code;
    return code != 0 && frame->function == code;
}

/* What a frame is taken for where nothing tells. */
const struct jb_protocol *jb_usual_protocol(void);

/* The first that `needs_context` and whose check these bytes pass, or NULL. */
const struct jb_protocol *jb_protocol_out_of_context(const uint8_t *bytes, size_t length);

/*
 * `likely_length` is how far the bytes stand together, where a frame is likely to start, and 0
 * elsewhere. Frames that prove little, or whose length no rule gives, are found only there.
 */
struct jb_lone_frame jb_lone_frame_at(const uint8_t *bytes, size_t available, size_t likely_length);

/* All these bytes, if the protocol's check holds for them. */
struct jb_lone_frame jb_lone_frame_by_check(const struct jb_protocol *protocol,
                                            const uint8_t *bytes, size_t length);

const char *jb_protocol_name(enum jb_protocol_id id);
bool jb_protocol_parse(enum jb_protocol_id *id, const char *name);

/* Every protocol's fields, for viewers that must declare them first. NULL past the last. */
const struct jb_field_table *jb_field_table(size_t index);

/*
 * The weight taken off a frame of `protocol` on a bus that last spoke `current`. JB_EXCLUDED
 * where the user's choice, `chosen`, rules it out.
 */
enum { JB_EXCLUDED = -1 };
int jb_protocol_doubt(const struct jb_protocol *protocol, enum jb_protocol_id chosen,
                      enum jb_protocol_id current);

/* Calls the protocol's `advance`, on a fresh turn if the bus has changed protocol. */
void jb_protocol_advance(const struct jb_protocol *protocol, struct jb_turn *turn,
                         struct jb_habits *habits, const uint8_t *bytes,
                         const struct jb_candidate *frame);

#endif
