#ifndef ECAL_STRUCT_VERSIONS
#define ECAL_STRUCT_VERSIONS
#include <string.h>

/* The line break before the next enum or struct of a descriptor, or NULL. */
static inline const char *ecal_struct_next_type(const char *text) {
    const char *line = strchr(text, '\n');
    while (line != NULL && strncmp(line, "\nenum ", 6) != 0 && strncmp(line, "\nstruct ", 8) != 0) {
        line = strchr(line + 1, '\n');
    }
    return line;
}

/* Whether the announced version differs only by more fields in its outermost struct, and more enum constants. */
static inline bool ecal_struct_accepts(const char *own, const char *announced) {
    const char *type = ecal_struct_next_type(own);
    const char *other = ecal_struct_next_type(announced);
    const char *next;
    for (; (next = ecal_struct_next_type(type + 1)) != NULL; type = next) {
        size_t length = (size_t) (next - type);
        const char *twin = other;
        while (twin != NULL && (strncmp(twin, type, length) != 0 || (twin[length] != ' ' && twin[length] != '\n'))) {
            twin = ecal_struct_next_type(twin + 1);
        }
        if (twin == NULL) {
            return false;
        }
    }
    while (other != NULL && (next = ecal_struct_next_type(other + 1)) != NULL) {
        other = next;
    }
    type = strchr(type + 1, '\n');
    other = other == NULL ? NULL : strchr(other + 1, '\n');
    return other != NULL && strncmp(other, type, strlen(type)) == 0;
}
#endif
