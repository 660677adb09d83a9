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

/* What follows in a text that starts with the given one but for its maximum lengths, or NULL. */
static inline const char *ecal_struct_after(const char *text, const char *start, const char *end) {
    for (; start < end; start++, text++) {
        if (*text != *start) {
            return NULL;
        }
        if (*start == '=' && start[-1] == '<') {
            start += strspn(start + 1, "0123456789");
            text += strspn(text + 1, "0123456789");
        }
    }
    return text;
}

/* Whether the announced version differs only by more fields in its outermost struct, enum constants and maxima. */
static inline bool ecal_struct_accepts(const char *own, const char *announced) {
    const char *type = ecal_struct_next_type(own);
    const char *other = ecal_struct_next_type(announced);
    const char *next;
    for (; (next = ecal_struct_next_type(type + 1)) != NULL; type = next) {
        const char *twin = other;
        const char *rest;
        while (twin != NULL && ((rest = ecal_struct_after(twin, type, next)) == NULL || (*rest != ' ' && *rest != '\n'))) {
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
    return other != NULL && ecal_struct_after(other, type, type + strlen(type)) != NULL;
}
#endif
