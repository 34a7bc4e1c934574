#include "solver/problem/advice.h"

#include "solver/problem/names.h"

#include <string.h>

typedef struct slip {
    const kw_reader *reader;
    kw_use use;
    const char *text, *after; /* the formula, and what follows the undeclared name */
    char name[KW_NAME_MAX_BYTES + 1];
} slip;

static bool is_file_name(const char *text) {
    static const char *const endings[] = {".csv", ".dat", ".txt", ".tsv", ".pot", ".xy", ".out", NULL};
    const char *dot = strrchr(text, '.');
    for (const char *const *ending = endings; dot && *ending; ending++)
        if (kw_same_word(dot, *ending))
            return true;
    return false;
}

static void read_name(const char *at, slip *s) {
    char longer[KW_NAME_MAX_BYTES + 1];
    for (int count = 1; kw_skip_characters(at, count) - at <= KW_NAME_MAX_BYTES; count++) {
        kw_format(longer, sizeof longer, "%.*s", (int)(kw_skip_characters(at, count) - at), at);
        if (!strcmp(longer, s->name) || !kw_is_name(longer))
            break;
        memcpy(s->name, longer, sizeof longer);
    }
    s->after = at + strlen(s->name);
}

/* As in `V(x) = x^2`. */
static bool names_its_own_value(const slip *s) {
    const char *rest = s->after;
    if (s->use != KW_USE_FUNCTION || rest != s->text + strlen(s->name))
        return false;
    if (*rest == '(' && strchr(rest, ')'))
        rest = strchr(rest, ')') + 1;
    rest += strspn(rest, " ");
    return rest[0] == '=' && rest[1] != '=';
}

static const char *misread_notation(const slip *s) {
    static const char *const modules[] = {"np", "numpy", "math", "Math", "mp", "sympy", NULL};
    if (*s->after == '.' && kw_is_among(s->name, modules))
        return "Functions and constants take no prefix: write exp(x) and pi.";
    if (names_its_own_value(s))
        return "Write only the right-hand side, with no name and no '='.";
    if (s->use == KW_USE_FUNCTION && !s->reader->problem && !strcmp(s->name, "d"))
        return "Only functions of the variable have matrix elements here, not derivatives.";
    return NULL;
}

/* An undeclared name is often the eigenvalue, the unknown or the variable, whose key was left out. */
static const char *missing_key(const slip *s) {
    static const char *const eigenvalues[] = {"E", "lambda", "lam", "λ", "energy", "omega", "ω", NULL};
    static const char *const unknowns[] = {"y", "f", "v", "w", "psi", "phi", "ψ", "φ", "Ψ", "R", "T", NULL};
    static const char *const variables[] = {"r", "t", "z", "s", "R", "rho", "theta", "θ", "ρ", NULL};
    const kw_reader *reader = s->reader;
    if (s->use == KW_USE_EQUATION && !reader->problem->eigenvalue && kw_is_among(s->name, eigenvalues))
        return "eigenvalue";
    if (s->use == KW_USE_EQUATION && !reader->keys[KW_KEY_UNKNOWN] &&
        (*s->after == '\'' || kw_is_among(s->name, unknowns)))
        return "unknown";
    if (s->use != KW_USE_CONSTANT && !reader->keys[KW_KEY_VARIABLE] && kw_is_among(s->name, variables))
        return "variable";
    return NULL;
}

void kw_advise(const kw_reader *reader, kw_use use, const char *text, size_t offset, char *advice,
               size_t size) {
    slip s = {.reader = reader, .use = use, .text = text};
    advice[0] = '\0';
    if (use == KW_USE_FUNCTION && reader->problem && is_file_name(text)) {
        kw_format(advice, size, "\n    If it is a file of points, write `{table: %.100s}`.", text);
        return;
    }
    read_name(text + offset, &s);
    if (!s.name[0] || kw_find_definition(reader->source->names, s.name))
        return;
    const char *notation = misread_notation(&s), *key = reader->problem ? missing_key(&s) : NULL;
    if (notation)
        kw_format(advice, size, "\n    %s", notation);
    else if (key)
        kw_format(advice, size, "\n    If it is the %s, add the line `%s: %s`.", key, key, s.name);
    else if (reader->keys[KW_KEY_L] && use == KW_USE_FUNCTION && !strcmp(s.name, "l"))
        kw_format(advice, size,
                  "\n    The key `l` adds the centrifugal term by itself. For other uses of l, make it a "
                  "parameter, and write `l: l`.");
}
