#include "solver/problem/cell.h"

#include "solver/problem/text.h"

#include <string.h>

enum {
    LONGEST = 400
};

/* A number on its way from a cell to the form that strtod reads. */
typedef struct copier {
    const char *at, *end;
    char *out;
} copier;

static bool take(copier *c, const char *word) {
    size_t length = strlen(word);
    if ((size_t)(c->end - c->at) < length || memcmp(c->at, word, length) != 0)
        return false;
    c->at += length;
    return true;
}

static bool copy_sign(copier *c) {
    if (!take(c, "-") && !take(c, "−") && !take(c, "–"))
        return take(c, "+");
    *c->out++ = '-';
    return true;
}

static int copy_digits(copier *c) {
    int count = 0;
    for (; c->at < c->end && kw_is_digit(*c->at); count++)
        *c->out++ = *c->at++;
    return count;
}

/* The separator at `at` if just three digits follow it, else 0. */
static char separator_at(const char *at, const char *end) {
    if (end - at < 4 || !strchr(".,' ", *at) || (end - at > 4 && kw_is_digit(at[4])))
        return 0;
    return (char)(kw_is_digit(at[1]) && kw_is_digit(at[2]) && kw_is_digit(at[3]) ? *at : 0);
}

/* The thousands that follow a first group of digits: 1,234,567.8 or 1 234,5. */
static unsigned copy_groups(copier *c) {
    char separator = separator_at(c->at, c->end);
    if (!separator)
        return 0;
    const char *after = c->at + 4;
    if ((separator == '.' || separator == ',') && (after == c->end || (*after != '.' && *after != ',')))
        return after != c->end ? 0 : separator == '.' ? KW_MARK_DOUBTFUL_POINT : KW_MARK_DOUBTFUL_COMMA;
    while (separator_at(c->at, c->end) == separator) {
        c->at++;
        copy_digits(c);
    }
    return separator == '.' ? KW_MARK_GROUPING_POINT : separator == ',' ? KW_MARK_GROUPING_COMMA : 0;
}

static bool copy_mantissa(copier *c, unsigned *marks) {
    int whole = copy_digits(c);
    *marks = whole >= 1 && whole <= 3 && c->at[-whole] != '0' ? copy_groups(c) : 0;
    bool is_point = !(*marks & KW_MARK_GROUPING_POINT) && take(c, ".");
    if (!is_point && (*marks & KW_MARK_GROUPING_COMMA || !take(c, ",")))
        return whole > 0;
    if (!(*marks & (KW_MARK_DOUBTFUL_POINT | KW_MARK_DOUBTFUL_COMMA)))
        *marks |= is_point ? KW_MARK_DECIMAL_POINT : KW_MARK_DECIMAL_COMMA;
    *c->out++ = '.';
    int fraction = copy_digits(c);
    return is_point ? whole + fraction > 0 : whole > 0 && fraction > 0;
}

/* Fortran writes D or Q for E, and no letter before three digits: 1.5-100. Mathematica writes *^. */
static bool copy_exponent(copier *c, unsigned marks) {
    if (c->at == c->end)
        return true;
    bool has_letter = strchr("eEdDqQ", *c->at) != NULL;
    c->at += has_letter;
    has_letter = has_letter || take(c, "*^");
    *c->out++ = 'e';
    bool has_sign = copy_sign(c);
    int digits = copy_digits(c);
    bool is_bare = has_sign && digits == 3 && c->at[-3] != '0' && marks & KW_MARK_DECIMAL_POINT;
    return c->at == c->end && (has_letter ? digits > 0 : is_bare);
}

bool kw_cell_read(kw_span cell, double *value, unsigned *marks) {
    char plain[LONGEST + 2];
    copier c = {cell.start, cell.end, plain};
    if (!cell.start || cell.end - cell.start > LONGEST)
        return false;
    copy_sign(&c);
    if (!copy_mantissa(&c, marks) || !copy_exponent(&c, *marks))
        return false;
    *c.out = '\0';
    return kw_read_decimal(plain, value);
}

bool kw_cell_is_number(kw_span cell) {
    double value = 0;
    unsigned marks = 0;
    return kw_cell_read(cell, &value, &marks);
}

bool kw_cell_is_numeric(kw_span cell) {
    static const char *const placeholders[] = {"nan",   "inf",   "infinity", "na",     "n/a",
                                               "null",  "none",  "?",        "∞",      "#n/a",
                                               "#num!", "#ref!", "#value!",  "#name?", "#div/0!"};
    char sign[1];
    copier c = {cell.start, cell.end, sign};
    if (cell.start == cell.end)
        return false;
    copy_sign(&c);
    take(&c, ".");
    if (c.at < c.end && kw_is_digit(*c.at))
        return true;
    for (size_t i = 0; i < sizeof placeholders / sizeof *placeholders; i++)
        if (kw_after_word(c.at, placeholders[i]) == c.end)
            return true;
    return c.at == c.end || (c.end - c.at > 3 && c.at + strspn(c.at, "*") == c.end);
}
