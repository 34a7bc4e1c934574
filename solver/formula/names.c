#include "solver/formula/names.h"

#include "lib/fail.h"
#include "solver/formula/scalar.h"

#include <string.h>

/* Those other than the functions that are operations of their own. */
static const struct {
    const char *name;
    kw_builtin meaning;
} builtins[] = {
    {"pi", {.value = M_PI}},
    {"π", {.value = M_PI}},
    {"inf", {.value = INFINITY}},
    {"Inf", {.value = INFINITY}},
    {"infinity", {.value = INFINITY}},
    {"Infinity", {.value = INFINITY}},
    {"if", {.form = KW_BUILTIN_IF}},
    {"min", {.form = KW_BUILTIN_EXTREME, .op = KW_OP_MIN}},
    {"max", {.form = KW_BUILTIN_EXTREME, .op = KW_OP_MAX}},
    {"ln", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_LOG}},
    {"arcsin", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_ASIN}},
    {"arccos", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_ACOS}},
    {"arctan", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_ATAN}},
    {"sgn", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_SIGN}},
    {"δ", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_DELTA}},
    {"Γ", {.form = KW_BUILTIN_FUNCTION, .op = KW_OP_GAMMA}},
    {"log10", {.form = KW_BUILTIN_LOG10, .op = KW_OP_LOG}},
    {"cot", {.form = KW_BUILTIN_COTANGENT}},
    {"sec", {.form = KW_BUILTIN_RECIPROCAL, .op = KW_OP_COS}},
    {"csc", {.form = KW_BUILTIN_RECIPROCAL, .op = KW_OP_SIN}},
    {"coth", {.form = KW_BUILTIN_RECIPROCAL, .op = KW_OP_TANH}},
    {"csch", {.form = KW_BUILTIN_RECIPROCAL, .op = KW_OP_SINH}},
};
enum {
    BUILTIN_COUNT = sizeof builtins / sizeof *builtins
};

/* What other languages and textbooks write, and what to write here. */
static const char *const foreign[][2] = {
    {"e", "write exp(x) for e^x, or define e under 'parameters'"},
    {"i", "complex numbers are not supported; if it is a real number, define it under 'parameters'"},
    {"and", "write \"a and b\" as (a)*(b), or as a chain such as 0 < x < 1"},
    {"or", "write \"a or b\" as max(a, b)"},
    {"pow", "write pow(a, b) as a^b"},
    {"factorial", "write factorial(n) as gamma(n + 1)"},
    {"mod", "write mod(a, b) as a - b*floor(a/b)"},
    {"ceil", "write ceil(a) as -floor(-a)"},
    {"heaviside", "did you mean 'step'?"},
    {"Heaviside", "did you mean 'step'?"},
    {"dirac", "did you mean 'delta'?"},
    {"where", "did you mean 'if'?"},
    {"diff", "write derivatives with primes, as in u''"},
    {"d", "write derivatives with primes, as in u''; if d is a number, define it under 'parameters'"},
    {"u_x", "write derivatives with primes, as in u''"},
    {"u_xx", "write derivatives with primes, as in u''"},
    {"dx", "write derivatives with primes, as in u''"},
    {"du", "write derivatives with primes, as in u''"},
    {"d2u", "write derivatives with primes, as in u''"},
};

static bool spells(const char *known, const char *name, int length) {
    return known && known[0] == name[0] && strncmp(known, name, (size_t)length) == 0 && known[length] == '\0';
}

const kw_name *kw_find_name(const kw_scope *scope, const char *name, int length) {
    for (int k = 0; k < scope->name_count; k++)
        if (spells(scope->names[k].text, name, length))
            return &scope->names[k];
    return NULL;
}

bool kw_find_builtin(const char *name, int length, kw_builtin *builtin) {
    for (kw_op op = KW_OP_DELTA; op <= KW_OP_GAMMA; op++)
        if (spells(kw_function_name(op), name, length)) {
            *builtin = (kw_builtin){.form = KW_BUILTIN_FUNCTION, .op = op};
            return true;
        }
    for (int k = 0; k < BUILTIN_COUNT; k++)
        if (spells(builtins[k].name, name, length)) {
            *builtin = builtins[k].meaning;
            return true;
        }
    return false;
}

static int folded(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

int kw_spelling_distance(const char *typed, const char *known) {
    int rows[3][KW_NAME_MAX_BYTES + 1];
    int height = (int)strnlen(typed, KW_NAME_MAX_BYTES), width = (int)strnlen(known, KW_NAME_MAX_BYTES);
    for (int j = 0; j <= width; j++)
        rows[0][j] = j;
    for (int i = 1; i <= height; i++) {
        int *row = rows[i % 3], *above = rows[(i - 1) % 3];
        row[0] = i;
        for (int j = 1; j <= width; j++) {
            int a = folded(typed[i - 1]), b = folded(known[j - 1]);
            row[j] = least(above[j - 1] + (a != b), least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a == folded(known[j - 2]) && b == folded(typed[i - 2]))
                row[j] = least(row[j], rows[(i - 2) % 3][j - 2] + 1);
        }
    }
    return rows[height % 3][width];
}

/* The closest known name with at most a third of the letters changed, or NULL. */
static const char *nearest_name(const kw_scope *scope, const char *typed) {
    const char *nearest = NULL;
    int best = (int)strlen(typed) / 3 + 1;
    for (int k = 0; k < scope->name_count + KW_OP_POLYGAMMA + BUILTIN_COUNT; k++) {
        int rest = k - scope->name_count;
        const char *known = rest < 0                 ? scope->names[k].text
                            : rest < KW_OP_POLYGAMMA ? kw_function_name((kw_op)rest)
                                                     : builtins[rest - KW_OP_POLYGAMMA].name;
        int distance = known ? kw_spelling_distance(typed, known) : best;
        if (distance < best) {
            best = distance;
            nearest = known;
        }
    }
    return nearest;
}

/* Advice on two known names run together, as in Eu or sinx. */
static bool advise_split(const kw_scope *scope, const char *typed, char *advice, size_t size) {
    int length = (int)strlen(typed);
    for (int cut = length - 1; cut > 0; cut--) {
        kw_builtin builtin = {0};
        if (!kw_find_name(scope, typed + cut, length - cut) ||
            !(kw_find_name(scope, typed, cut) || kw_find_builtin(typed, cut, &builtin)))
            continue;
        kw_format(advice, size,
                  builtin.form == KW_BUILTIN_CONSTANT ? "did you mean %.*s*%s?" : "did you mean %.*s(%s)?",
                  cut, typed, typed + cut);
        return true;
    }
    return false;
}

void kw_refuse_name(const kw_scope *scope, const char *name, int length, kw_error *error) {
    char typed[KW_NAME_MAX_BYTES + 1] = {0}, advice[200] = "define it under 'parameters' or 'functions'";
    memcpy(typed, name, (size_t)length);
    const char *nearest = nearest_name(scope, typed);
    if (!advise_split(scope, typed, advice, sizeof advice) && nearest)
        kw_format(advice, sizeof advice, "did you mean '%s'?", nearest);
    for (size_t k = 0; k < sizeof foreign / sizeof *foreign; k++)
        if (spells(foreign[k][0], name, length))
            kw_format(advice, sizeof advice, "%s", foreign[k][1]);
    kw_error_set(error, KW_INVALID, "unknown name '%s'; %s", typed, advice);
}
