#include "solver/formula/tokens.h"

#include "lib/fail.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    NOT_UTF8 = 0xfffd,
    MAX_NUMBER_BYTES = 400
};

typedef struct character {
    int code, length;
} character;

static character decode(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return (character){bytes[0], 1};
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return (character){NOT_UTF8, 1};
    int length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4, code = bytes[0] & 0x7f >> length;
    for (int k = 1; k < length; k++) {
        if ((bytes[k] & 0xc0) != 0x80)
            return (character){NOT_UTF8, 1};
        code = code << 6 | (bytes[k] & 0x3f);
    }
    bool is_overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    if (is_overlong || (code >= 0xd800 && code < 0xe000) || code > 0x10ffff)
        return (character){NOT_UTF8, 1};
    return (character){code, length};
}

static bool is_digit(int code) {
    return code >= '0' && code <= '9';
}

static bool is_space(int code) {
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xa0 ||
           (code >= 0x2000 && code <= 0x200d) || code == 0x202f || (code >= 0x205f && code <= 0x2061) ||
           code == 0x3000 || code == 0xfeff;
}

/* Latin, Greek, Cyrillic and other scripts; letterlike symbols such as h-bar; mathematical alphabets. */
static bool is_letter(int code) {
    if (code < 0x80)
        return code == '_' || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
    return code == 0xb5 || (code >= 0xc0 && code < 0x2b0 && code != 0xd7 && code != 0xf7) ||
           (code >= 0x386 && code < 0x2000 && code != 0x387) || (code >= 0x2100 && code < 0x2150) ||
           code == 0x2206 || (code >= 0x3040 && code < 0xd800) || (code >= 0x1d400 && code < 0x1d7ce);
}

/* Digits, accents and subscripts may follow a name's first letter. */
static bool continues_name(int code) {
    return is_letter(code) || is_digit(code) || (code >= 0x300 && code < 0x370) ||
           (code >= 0x2080 && code <= 0x209c);
}

static int primes_in(int code) {
    switch (code) {
    case '\'':
    case '`':
    case U'´':
    case U'ʹ':
    case U'ʼ':
    case U'‘':
    case U'’':
    case U'′':
        return 1;
    case '"':
    case U'ʺ':
    case U'“':
    case U'”':
    case U'″':
        return 2;
    case U'‴':
        return 3;
    default:
        return code == U'⁗' ? 4 : 0;
    }
}

/* -1 for any other character. */
static int raised_digit(int code) {
    if (code == U'⁰' || (code >= 0x2074 && code <= 0x2079))
        return code - 0x2070;
    return code == U'¹' ? 1 : code == U'²' ? 2 : code == U'³' ? 3 : -1;
}

/* 0 for any other character. */
static int operator_kind(int code) {
    static const int typeset[][2] = {
        {U'−', '-'},
        {U'–', '-'},
        {U'—', '-'},
        {U'‐', '-'},
        {U'‑', '-'},
        {U'‒', '-'},
        {U'·', '*'},
        {U'⋅', '*'},
        {U'∙', '*'},
        {U'•', '*'},
        {U'×', '*'},
        {U'∗', '*'},
        {0x2062, '*'},
        {U'÷', '/'},
        {U'⁄', '/'},
        {U'∕', '/'},
        {U'ˆ', '^'},
        {U'√', KW_TOKEN_ROOT},
        {U'≤', KW_TOKEN_AT_MOST},
        {U'≥', KW_TOKEN_AT_LEAST},
        {U'≠', KW_TOKEN_DIFFERENT},
    };
    if (code < 0x80)
        return strchr("+-*/^()[]{},=<>|", code) ? code : 0;
    for (size_t k = 0; k < sizeof typeset / sizeof *typeset; k++)
        if (typeset[k][0] == code)
            return typeset[k][1];
    return 0;
}

static int two_character_kind(const char *at) {
    if (at[0] == '*' && at[1] == '*')
        return '^';
    if (at[1] != '=')
        return 0;
    return at[0] == '<'   ? KW_TOKEN_AT_MOST
           : at[0] == '>' ? KW_TOKEN_AT_LEAST
           : at[0] == '=' ? KW_TOKEN_SAME
           : at[0] == '!' ? KW_TOKEN_DIFFERENT
                          : 0;
}

/* Copies the number at `at` in the form that strtod reads, and returns its length in the text. */
static int copy_number(const char *at, char plain[MAX_NUMBER_BYTES + 4], bool *is_zero) {
    int length = 0, used = 0;
    *is_zero = true;
    for (bool has_point = false; used < MAX_NUMBER_BYTES; plain[used++] = at[length++]) {
        if (!is_digit(at[length]) && (has_point || at[length] != '.'))
            break;
        has_point |= at[length] == '.';
        *is_zero &= at[length] < '1';
    }
    if ((at[length] | 0x20) == 'e' || (at[length] | 0x20) == 'd') {
        character next = decode(at + length + 1);
        int sign = operator_kind(next.code);
        int digits = length + 1 + (sign == '+' || sign == '-' ? next.length : 0);
        if (is_digit(at[digits])) {
            plain[used++] = 'e';
            plain[used++] = sign == '-' ? '-' : '+';
            for (length = digits; is_digit(at[length]) && used < MAX_NUMBER_BYTES;)
                plain[used++] = at[length++];
        }
    }
    plain[used] = '\0';
    return length;
}

static kw_status read_number(const char *at, kw_token *token, kw_error *error) {
    char plain[MAX_NUMBER_BYTES + 4];
    bool is_zero;
    token->kind = KW_TOKEN_NUMBER;
    token->length = copy_number(at, plain, &is_zero);
    if (strlen(plain) >= MAX_NUMBER_BYTES)
        return KW_FAIL(error, KW_INVALID, "this number is too long; 17 digits are all that count");
    if (at[token->length] == '.')
        return KW_FAIL(error, KW_INVALID, "a stray '.' follows the number %s", plain);
    locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!locale)
        return KW_FAIL_MEMORY(error);
    token->value = strtod_l(plain, NULL, locale);
    freelocale(locale);
    if (isinf(token->value) || (token->value == 0 && !is_zero))
        return KW_FAIL(error, KW_INVALID,
                       "%.*s is outside the range of numbers, 1e-308 to 1e308; change the units",
                       token->length, at);
    return KW_OK;
}

static kw_status read_name(const char *at, kw_token *token, kw_error *error) {
    token->kind = KW_TOKEN_NAME;
    for (character next; continues_name((next = decode(at + token->length)).code);)
        token->length += next.length;
    if (token->length > KW_NAME_MAX_BYTES)
        return KW_FAIL(error, KW_INVALID, "this name is longer than the limit of %d bytes",
                       KW_NAME_MAX_BYTES);
    return KW_OK;
}

static void read_primes(const char *at, kw_token *token) {
    token->kind = KW_TOKEN_PRIMES;
    for (character next; primes_in((next = decode(at + token->length)).code); token->length += next.length)
        token->value += primes_in(next.code);
}

static kw_status read_superscript(const char *at, kw_token *token, kw_error *error) {
    character next = decode(at);
    int sign = next.code == U'⁻' ? -1 : 1;
    token->kind = KW_TOKEN_SUPERSCRIPT;
    token->length = next.code == U'⁻' || next.code == U'⁺' ? next.length : 0;
    if (raised_digit(decode(at + token->length).code) < 0)
        return KW_FAIL(error, KW_INVALID, "a superscript must be a whole number; write other powers with ^");
    for (; raised_digit((next = decode(at + token->length)).code) >= 0; token->length += next.length)
        token->value = 10 * token->value + sign * raised_digit(next.code);
    return KW_OK;
}

/* The order of a derivative, as in u⁽⁴⁾. */
static kw_status read_raised_order(const char *at, kw_token *token, kw_error *error) {
    int bracket = sizeof "⁽" - 1;
    if (read_superscript(at + bracket, token, NULL) != KW_OK || token->value < 0 ||
        decode(at + bracket + token->length).code != U'⁾')
        return KW_FAIL(error, KW_INVALID, "raised brackets hold the order of a derivative, as in u⁽⁴⁾");
    token->kind = KW_TOKEN_PRIMES;
    token->length += 2 * bracket;
    return KW_OK;
}

static kw_status refuse_character(const char *at, character bad, kw_error *error) {
    const char *advice = bad.code == '!'   ? "; write n! as gamma(n + 1)"
                         : bad.code == '&' ? "; write \"a and b\" as (a)*(b), or as a chain such as 0 < x < 1"
                         : bad.code == '?' ? "; write a choice as if(condition, a, b)"
                         : bad.code == '%' ? "; write a remainder as a - b*floor(a/b)"
                         : bad.code == '\\' ? "; write plain text, not LaTeX: sqrt(x), a/b, pi"
                         : bad.code == ';'  ? "; arguments are separated by commas"
                         : bad.code == '.'  ? "; write functions and operators plainly: sin(x), x^2"
                         : bad.code == U'∂' || bad.code == U'∇' ? "; write derivatives with primes: u''"
                                                                : "";
    if (bad.code == NOT_UTF8 || bad.code < ' ' || (bad.code >= 0x7f && bad.code < 0xa0))
        return KW_FAIL(error, KW_INVALID, "a formula cannot hold the byte 0x%02x", (unsigned char)*at);
    return KW_FAIL(error, KW_INVALID, "a formula cannot hold the character '%.*s'%s", bad.length, at, advice);
}

/* Numbers that are written as one sign. */
static double symbol_value(int code) {
    return code == U'∞' ? INFINITY : code == U'½' ? 0.5 : code == U'¼' ? 0.25 : code == U'¾' ? 0.75 : 0;
}

kw_status kw_read_token(const char *text, int offset, kw_token *token, kw_error *error) {
    character first;
    while (is_space((first = decode(text + offset)).code))
        offset += first.length;
    const char *at = text + offset;
    *token = (kw_token){.offset = offset};
    if (first.code == 0)
        return KW_OK;
    if (is_digit(at[0]) || (at[0] == '.' && is_digit(at[1])))
        return read_number(at, token, error);
    if (is_letter(first.code))
        return read_name(at, token, error);
    if (two_character_kind(at))
        *token = (kw_token){two_character_kind(at), offset, 2, 0};
    else if (operator_kind(first.code))
        *token = (kw_token){operator_kind(first.code), offset, first.length, 0};
    else if (primes_in(first.code))
        read_primes(at, token);
    else if (raised_digit(first.code) >= 0 || first.code == U'⁻' || first.code == U'⁺')
        return read_superscript(at, token, error);
    else if (first.code == U'⁽')
        return read_raised_order(at, token, error);
    else if (symbol_value(first.code) != 0)
        *token = (kw_token){KW_TOKEN_NUMBER, offset, first.length, symbol_value(first.code)};
    else if (strncasecmp(at, ".inf", 4) == 0) /* as YAML spells it */
        *token = (kw_token){KW_TOKEN_NUMBER, offset, 4, INFINITY};
    else
        return refuse_character(at, first, error);
    return KW_OK;
}

bool kw_is_name(const char *text) {
    kw_token token;
    return strlen(text) <= KW_NAME_MAX_BYTES && kw_read_token(text, 0, &token, NULL) == KW_OK &&
           token.kind == KW_TOKEN_NAME && token.offset == 0 && text[token.length] == '\0';
}
