#ifndef ECAL_STRUCT_DATA
#define ECAL_STRUCT_DATA
#include <string.h>

/* A variable field: where in the message its elements start, and how many there are. */
typedef struct ecal_struct_span {
    uint32_t offset;
    uint32_t count;
} ecal_struct_span;

/* A message that is being written. Send its first `used` bytes. */
typedef struct ecal_struct_builder {
    unsigned char *message;
    size_t size;
    size_t used;
} ecal_struct_builder;

typedef struct ecal_struct_checker {
    const unsigned char *message;
    size_t size;
    size_t fixed_size;
    size_t unclaimed;
} ecal_struct_checker;

static inline size_t ecal_struct_padded(size_t size) {
    return (size + 7) / 8 * 8;
}

static inline size_t ecal_struct_text_size(size_t length) {
    return length == 0 ? 0 : ecal_struct_padded(length + 1);
}

/* Takes room for `size` bytes and their padding, and zeroes all but the first `kept`. Returns NULL if there is none. */
static inline void *ecal_struct_take(ecal_struct_builder *builder, size_t size, size_t kept) {
    unsigned char *start = builder->message + builder->used;
    size_t padded = ecal_struct_padded(size);
    if (padded > builder->size - builder->used || padded > 0x7FFFFFFF - builder->used) {
        return NULL;
    }
    memset(start + kept, 0, padded - kept);
    builder->used += padded;
    return start;
}

/* Reads the variable field at `slot`, and returns whether its elements lie within the message. */
static inline bool ecal_struct_claim(ecal_struct_checker *checker, size_t slot, uint32_t max_count, size_t element_size,
                                     bool is_text, ecal_struct_span *span) {
    size_t size;
    memcpy(span, checker->message + slot, sizeof *span);
    if (span->count == 0 || span->count > max_count) {
        return span->count == 0;
    }
    size = span->count * element_size + (is_text ? 1 : 0);
    if (span->offset < checker->fixed_size || span->offset % 8 != 0 || size > checker->unclaimed
        || span->offset > checker->size - size) {
        return false;
    }
    checker->unclaimed -= size;
    return !is_text || checker->message[span->offset + size - 1] == 0;
}
#endif
