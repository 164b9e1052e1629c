/* The monitors, localizers and detectors behind a Vigilohm interface, by number and by name. */
#include "dissectors/devices/vigilohm.h"
#include "dissectors/model/util.h"

/* A product's number is written in hex as it is spoken: XL31 is 0x31. */
static const struct {
    const char *symbol;
    uint8_t number;
} products[JB_VIGILOHM_PRODUCTS] = {
    {"XM", 0x11},  {"XM", 0x12},  {"XM", 0x13}, {"XM", 0x14}, {"XML", 0x21}, {"XML", 0x22},
    {"XML", 0x23}, {"XML", 0x24}, {"XL", 0x31}, {"XL", 0x32}, {"XL", 0x33},  {"XL", 0x34},
    {"XL", 0x35},  {"XL", 0x36},  {"XL", 0x37}, {"XL", 0x38}, {"XD", 0x41},  {"XD", 0x42},
    {"XD", 0x43},  {"XD", 0x44},  {"XD", 0x45}, {"XD", 0x46}, {"XD", 0x47},  {"XD", 0x48},
};

void jb_vigilohm_name_product(unsigned product, struct jb_text *name)
{
    jb_text_add(name, products[product].symbol);
    jb_text_add_hex_bytes(name, &products[product].number, 1, 0);
}

void jb_vigilohm_name_toroid(unsigned toroid, struct jb_text *name)
{
    jb_vigilohm_name_product(JB_VIGILOHM_MONITORS + toroid / JB_VIGILOHM_TOROIDS, name);
    jb_text_add(name, " toroid ");
    jb_text_add_unsigned(name, toroid % JB_VIGILOHM_TOROIDS + 1);
}

int jb_vigilohm_product(unsigned number)
{
    for (int product = 0; product < JB_VIGILOHM_PRODUCTS; product++) {
        if (products[product].number == number) {
            return product;
        }
    }
    return JB_ABSENT;
}
