/* What names mean: the user's, the built-in ones, and those that are neither. */
#ifndef KW_FORMULA_NAMES_H
#define KW_FORMULA_NAMES_H

#include "solver/formula/parse.h"

typedef enum kw_builtin_form {
    KW_BUILTIN_CONSTANT,   /* `value` */
    KW_BUILTIN_FUNCTION,   /* op(a) */
    KW_BUILTIN_RECIPROCAL, /* 1/op(a) */
    KW_BUILTIN_COTANGENT,
    KW_BUILTIN_LOG10,
    KW_BUILTIN_EXTREME, /* `op` over two or more arguments */
    KW_BUILTIN_IF
} kw_builtin_form;

typedef struct kw_builtin {
    kw_builtin_form form;
    kw_op op;
    double value;
} kw_builtin;

/* Names are `length` bytes, not terminated. */
const kw_name *kw_find_name(const kw_scope *scope, const char *name, int length);
bool kw_find_builtin(const char *name, int length, kw_builtin *builtin);
/* Fills `error` with the likeliest cause of a name that is neither, and its remedy. */
void kw_refuse_name(const kw_scope *scope, const char *name, int length, kw_error *error);

#endif
