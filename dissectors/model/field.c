#include "dissectors/model/field.h"

#include <string.h>

const char *jb_name_of(const struct jb_name *names, uint32_t value)
{
    for (; names != NULL && names->text != NULL; names++) {
        if (names->value == value) {
            return names->text;
        }
    }
    return NULL;
}

const char *jb_field_key(const struct jb_field_def *def)
{
    return strchr(def->filter, '.') + 1;
}
