#include "dissectors/maps/vocabulary.h"

#include "dissectors/maps/map.h"

/* A cell as the lists below spell it, with a space on either side. */
struct key {
    char text[48];
};

/* U+00C0 to U+00DF without their accents. The lower-case letters follow in the same order. */
static const char unaccented[] = "aaaaaaaceeeeiiiidnoooooxouuuuyps";

static struct key key_of(const char *cell)
{
    struct key key;
    struct jb_text text = JB_TEXT_IN(key.text);
    jb_text_add_char(&text, ' ');
    for (const uint8_t *next = (const uint8_t *)cell; *next != 0 && text.length + 1 < text.capacity;
         next++) {
        const uint8_t lower = *next | 0x20U;
        if (next[0] == 0xC3 && next[1] != 0) {
            jb_text_add_char(&text, unaccented[*++next & 0x1FU]);
        } else if ((lower >= 'a' && lower <= 'z') || (*next >= '0' && *next <= '9')) {
            jb_text_add_char(&text, (char)lower);
        } else if (*next >= 0xC4 && *next != 0xCC && *next != 0xE2) {
            jb_text_add_char(&text, '?'); /* not a combining accent, dash or apostrophe */
        }
    }
    jb_text_add_char(&text, ' ');
    jb_text_string(&text);
    return key;
}

static bool is_among(const struct key *key, const char *spellings)
{
    return strstr(spellings, key->text) != NULL;
}

bool jb_numbering_parse(const char *text, enum jb_numbering *numbering)
{
    static const char *const spellings[] = {
        [JB_NUMBERING_WIRE] = " wire 0 from0 ",
        [JB_NUMBERING_FROM_1] = " 1 from1 ",
        [JB_NUMBERING_4XXXX] = " 4xxxx 4xxxxx 4x 40001 modicon ",
    };
    const struct key key = key_of(text);
    for (size_t i = 0; i < JB_COUNT(spellings) && *text != '-'; i++) {
        if (is_among(&key, spellings[i])) {
            *numbering = (enum jb_numbering)i;
            return true;
        }
    }
    return false;
}

const char *jb_column_name(enum jb_column column)
{
    static const char *const names[JB_COLUMN_COUNT] = {
        "address", "name",       "type", "scale",  "unit",
        "table",   "word order", "bit",  "length", "enumeration",
    };
    return names[column];
}

static const struct jb_heading headings[] = {
    {JB_COLUMN_ADDRESS, 0, JB_HEADING_PLAIN, " address adresse "},
    {JB_COLUMN_ADDRESS, 1, JB_HEADING_PLAIN,
     " addr adr adress addresse addressdec addressdecimal decimaladdress adressedec adressedecimale"
     " wireaddress registeraddress startaddress modbusaddress jbusaddress adressemodbus adressejbus"
     " adresseregistre adresseduregistre "},
    {JB_COLUMN_ADDRESS, 2, JB_HEADING_HEX,
     " addresshex addresshexadecimal hexaddress addrhex adressehex adressehexa"
     " adressehexadecimale "},
    {JB_COLUMN_ADDRESS, 3, JB_HEADING_PLAIN, " register registre reg "},
    {JB_COLUMN_NAME, 0, JB_HEADING_PLAIN, " name nom "},
    {JB_COLUMN_NAME, 1, JB_HEADING_PLAIN,
     " registername variablename parametername tagname nomdelavariable nomduregistre "},
    {JB_COLUMN_NAME, 2, JB_HEADING_PLAIN, " label libelle designation intitule "},
    {JB_COLUMN_NAME, 3, JB_HEADING_PLAIN, " variable parameter parametre grandeur "},
    {JB_COLUMN_NAME, 4, JB_HEADING_PLAIN, " description "},
    {JB_COLUMN_TYPE, 0, JB_HEADING_PLAIN, " datatype typededonnee typededonnees "},
    {JB_COLUMN_TYPE, 1, JB_HEADING_PLAIN, " type "},
    {JB_COLUMN_TYPE, 2, JB_HEADING_PLAIN, " format dataformat "},
    {JB_COLUMN_SCALE, 0, JB_HEADING_PLAIN, " scale echelle "},
    {JB_COLUMN_SCALE, 1, JB_HEADING_PLAIN,
     " scaling scalefactor scalingfactor factor multiplier facteur facteurdechelle multiplicateur"
     " coefficient coef coeff "},
    {JB_COLUMN_UNIT, 0, JB_HEADING_PLAIN, " unit units unite unites "},
    {JB_COLUMN_TABLE, 0, JB_HEADING_PLAIN, " table "},
    {JB_COLUMN_TABLE, 1, JB_HEADING_PLAIN, " registertype typederegistre "},
    {JB_COLUMN_ORDER, 0, JB_HEADING_PLAIN, " wordorder ordredesmots ordremots ordredemots "},
    {JB_COLUMN_ORDER, 1, JB_HEADING_BYTE_ORDER, " byteorder endian endianness ordredesoctets "},
    {JB_COLUMN_ORDER, 2, JB_HEADING_PLAIN, " order ordre "},
    {JB_COLUMN_BIT, 0, JB_HEADING_PLAIN, " bit "},
    {JB_COLUMN_BIT, 1, JB_HEADING_PLAIN,
     " bitnumber bitno bitindex bitposition nbit nobit ndebit numerodebit numerodubit "},
    {JB_COLUMN_LENGTH, 0, JB_HEADING_PLAIN, " length longueur lengthwords longueurmots "},
    {JB_COLUMN_LENGTH, 1, JB_HEADING_PLAIN, " words mots registers nombredemots nbmots "},
    {JB_COLUMN_ENUMERATION, 0, JB_HEADING_PLAIN, " enumeration enumerations enum enums "},
};

const struct jb_heading *jb_heading_named(const char *cell)
{
    const struct key key = key_of(cell);
    for (size_t i = 0; i < JB_COUNT(headings); i++) {
        if (is_among(&key, headings[i].spellings)) {
            return &headings[i];
        }
    }
    return NULL;
}

bool jb_map_type_named(const char *cell, struct jb_variable *variable)
{
    /* INT, DINT and the like as in IEC 61131-3. "long" and "entier" have no agreed size. */
    static const struct {
        enum jb_type type;
        uint8_t words;
        const char *spellings;
    } types[] = {
        {JB_TYPE_U16, 0, " u16 uint16 uint16t int16u unsigned16 uint word ushort mot "},
        {JB_TYPE_S16, 0, " s16 i16 int16 int16t int16s sint16 signed16 int short "},
        {JB_TYPE_U32, 0, " u32 uint32 uint32t int32u unsigned32 udint dword "},
        {JB_TYPE_S32, 0, " s32 i32 int32 int32t int32s sint32 signed32 dint "},
        {JB_TYPE_U64, 0, " u64 uint64 uint64t int64u unsigned64 ulint lword qword "},
        {JB_TYPE_S64, 0, " s64 i64 int64 int64t int64s sint64 signed64 lint "},
        {JB_TYPE_F32, 0, " f32 float32 fp32 real32 float real single flottant reel "},
        {JB_TYPE_F64, 0, " f64 float64 fp64 real64 double lreal "},
        {JB_TYPE_BCD, 0, " bcd "},
        {JB_TYPE_BCD, 1, " bcd16 "},
        {JB_TYPE_BCD, 2, " bcd32 "},
        {JB_TYPE_BCD, 3, " bcd48 "},
        {JB_TYPE_BCD, 4, " bcd64 "},
        {JB_TYPE_BIT, 0, " bit bits bool ebool boolean booleen tor "},
        {JB_TYPE_TEXT, 0, " text string ascii texte chaine "},
    };
    const struct key key = key_of(cell);
    for (size_t i = 0; i < JB_COUNT(types); i++) {
        if (is_among(&key, types[i].spellings)) {
            variable->type = types[i].type;
            variable->words = types[i].words;
            return true;
        }
    }
    return false;
}

/* No bare numbers: 3 is holding as a function, and input as a prefix. */
static const struct {
    const char *name;
    const char *spellings;
} tables[] = {
    [JB_SPACE_COIL] = {"coil", " coil coils 0x 0xxxx bobine bobines "},
    [JB_SPACE_DISCRETE] = {"discrete", " discrete discreteinput discreteinputs di 1x 1xxxx"
                                       " entreetor entreediscrete "},
    [JB_SPACE_HOLDING] = {"holding", " holding holdingregister holdingregisters hr 4x 4xxxx"
                                     " maintien registredemaintien "},
    [JB_SPACE_INPUT] = {"input", " input inputregister inputregisters ir 3x 3xxxx entree"
                                 " registredentree "},
};

bool jb_map_table_named(const char *cell, struct jb_variable *variable)
{
    const struct key key = key_of(cell);
    for (size_t space = 0; space < JB_COUNT(tables); space++) {
        if (is_among(&key, tables[space].spellings)) {
            variable->spaces = jb_space_bit((enum jb_space)space);
            return true;
        }
    }
    return false;
}

const char *jb_map_table_name(uint32_t spaces)
{
    for (size_t space = 0; space < JB_COUNT(tables); space++) {
        if (spaces == jb_space_bit((enum jb_space)space)) {
            return tables[space].name;
        }
    }
    return "";
}

static const struct {
    bool low_word_first;
    bool low_byte_first;
    bool only_of_words;
    const char *spellings;
} orders[] = {
    {false, false, false,
     " abcd ab abcdefgh high highfirst highwordfirst highlow hilo hl msw mswfirst big bigendian be"
     " normal poidsfort poidsfortentete "},
    {true, false, false,
     " cdab ghefcdab lowwordfirst lsw lswfirst wordswap wordswapped motsinverses "},
    {true, false, true,
     " low lowfirst lowhigh lohi lh little littleendian le swap swapped inverse poidsfaible"
     " poidsfaibleentete "},
    {false, true, false, " badc ba badcfehg byteswap byteswapped "},
    {true, true, false, " dcba hgfedcba "},
};

bool jb_map_order_named(const char *cell, enum jb_heading_sense sense, struct jb_variable *variable)
{
    const struct key key = key_of(cell);
    for (size_t i = 0; i < JB_COUNT(orders); i++) {
        if (is_among(&key, orders[i].spellings)) {
            variable->low_word_first = orders[i].low_word_first;
            variable->low_byte_first = orders[i].low_byte_first;
            return !orders[i].only_of_words || sense != JB_HEADING_BYTE_ORDER;
        }
    }
    return false;
}

const char *jb_map_order_name(const struct jb_variable *variable)
{
    static const char *const names[2][2] = {{"ABCD", "BADC"}, {"CDAB", "DCBA"}};
    return names[variable->low_word_first][variable->low_byte_first];
}

bool jb_cell_is_blank(const char *cell)
{
    static const char *const blanks[] = {"", "-", "--", "---", "\u2013", "\u2014", "n/a", "N/A"};
    for (size_t i = 0; i < JB_COUNT(blanks); i++) {
        if (strcmp(cell, blanks[i]) == 0) {
            return true;
        }
    }
    return false;
}
