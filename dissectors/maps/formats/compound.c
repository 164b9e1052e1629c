/* The container of older Office files: streams in chains of sectors. */
#include "dissectors/maps/formats/workbook.h"

#include <stdlib.h>

/* Places in the header, and in an entry of the directory. */
enum {
    AT_SECTOR_SHIFT = 30,
    AT_DIRECTORY = 48,
    AT_SMALL_TABLE = 60,
    AT_MORE_TABLES = 68,
    AT_TABLES = 76,
    TABLES_IN_HEADER = 109,
    HEADER_SIZE = 512,

    AT_START = 116,
    AT_SIZE = 120,
    ENTRY_SIZE = 128,

    SMALL_SECTOR = 64,
    SMALL_STREAM = 4096,
};

#define END_OF_CHAIN UINT32_C(0xFFFFFFFE)

struct stream {
    uint8_t *bytes;
    size_t length;
};

/* Sectors of `size` bytes, and the table that says which follows which. */
struct sectors {
    const uint8_t *bytes;
    size_t length;
    size_t size;
    struct stream table;
};

static uint32_t little32(const uint8_t *bytes)
{
    return jb_little16(bytes) | (uint32_t)jb_little16(bytes + 2) << 16;
}

static const uint8_t *sector_at(const struct sectors *sectors, uint32_t number)
{
    return number < sectors->length / sectors->size ? sectors->bytes + number * sectors->size
                                                    : NULL;
}

/* No bytes if it is broken, or so long that it must run in a circle. */
static struct stream read_chain(const struct sectors *sectors, uint32_t number)
{
    struct stream stream = {malloc(sectors->length + 1), 0};
    for (; stream.bytes != NULL && number != END_OF_CHAIN; stream.length += sectors->size) {
        if (sector_at(sectors, number) == NULL || sectors->table.bytes == NULL ||
            number >= sectors->table.length / 4 ||
            stream.length + sectors->size > sectors->length) {
            free(stream.bytes);
            return (struct stream){0};
        }
        memcpy(stream.bytes + stream.length, sector_at(sectors, number), sectors->size);
        number = little32(sectors->table.bytes + 4 * (size_t)number);
    }
    return stream;
}

static struct stream read_table(const uint8_t *header, const struct sectors *sectors)
{
    struct stream table = {malloc(sectors->length + 1), 0};
    const uint8_t *list = header + AT_TABLES;
    size_t left = TABLES_IN_HEADER;
    uint32_t more = little32(header + AT_MORE_TABLES);
    for (; table.bytes != NULL && table.length + sectors->size <= sectors->length;
         list += 4, left--) {
        if (left == 0) {
            list = sector_at(sectors, more);
            if (list == NULL) {
                break;
            }
            left = sectors->size / 4 - 1;
            more = little32(list + 4 * left);
        }
        const uint8_t *const sector = sector_at(sectors, little32(list));
        if (sector == NULL) {
            break;
        }
        memcpy(table.bytes + table.length, sector, sectors->size);
        table.length += sectors->size;
    }
    return table;
}

static const uint8_t *find_workbook(const struct stream *directory)
{
    static const char workbook[] = "W\0o\0r\0k\0b\0o\0o\0k\0\0";
    static const char book[] = "B\0o\0o\0k\0\0";
    const uint8_t *found = NULL;
    for (size_t at = 0; directory->bytes != NULL && at < directory->length; at += ENTRY_SIZE) {
        if (memcmp(directory->bytes + at, workbook, sizeof workbook) == 0) {
            return directory->bytes + at;
        }
        found =
            memcmp(directory->bytes + at, book, sizeof book) == 0 ? directory->bytes + at : found;
    }
    return found;
}

/* A small stream lies in small sectors, inside the stream of the directory's first entry. */
static struct stream read_small(const uint8_t *header, const struct sectors *sectors,
                                const uint8_t *root, uint32_t start)
{
    const struct stream all = read_chain(sectors, little32(root + AT_START));
    const struct sectors small = {all.bytes, all.length, SMALL_SECTOR,
                                  read_chain(sectors, little32(header + AT_SMALL_TABLE))};
    const struct stream stream = read_chain(&small, start);
    free(small.table.bytes);
    free(all.bytes);
    return stream;
}

uint8_t *jb_compound_workbook(const uint8_t *bytes, size_t length, size_t *stream_length)
{
    const unsigned shift = length > HEADER_SIZE ? jb_little16(bytes + AT_SECTOR_SHIFT) : 0;
    if ((shift != 9 && shift != 12) || length >> shift < 2) {
        return NULL;
    }
    const size_t size = (size_t)1 << shift;
    struct sectors sectors = {bytes + size, length - size, size, {0}};
    sectors.table = read_table(bytes, &sectors);
    const struct stream directory = read_chain(&sectors, little32(bytes + AT_DIRECTORY));
    const uint8_t *const entry = find_workbook(&directory);
    struct stream stream = {0};
    if (entry != NULL && directory.bytes != NULL) {
        const uint32_t start = little32(entry + AT_START);
        const uint32_t stated = little32(entry + AT_SIZE);
        stream = stated < SMALL_STREAM ? read_small(bytes, &sectors, directory.bytes, start)
                                       : read_chain(&sectors, start);
        *stream_length = JB_MIN(stream.length, stated);
    }
    free(directory.bytes);
    free(sectors.table.bytes);
    return stream.bytes;
}
