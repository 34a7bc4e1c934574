/* A formula's text, cut into tokens. */
#ifndef KW_FORMULA_TOKENS_H
#define KW_FORMULA_TOKENS_H

#include "solver/formula/parse.h"

/* An operator or bracket has its ASCII character as its kind. */
enum {
    KW_TOKEN_END = 0,
    KW_TOKEN_NUMBER = 128,
    KW_TOKEN_NAME,
    KW_TOKEN_PRIMES,      /* `value` of them */
    KW_TOKEN_SUPERSCRIPT, /* the whole number `value` */
    KW_TOKEN_ROOT,
    KW_TOKEN_AT_MOST,
    KW_TOKEN_AT_LEAST,
    KW_TOKEN_SAME,
    KW_TOKEN_DIFFERENT
};

typedef struct kw_token {
    int kind;
    int offset, length; /* in bytes */
    double value;
} kw_token;

/* Reads the token at or after `offset`. On failure, token->offset is the place. */
kw_status kw_read_token(const char *text, int offset, kw_token *token, kw_error *error);

#endif
