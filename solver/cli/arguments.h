/* Reading a command's arguments. Every failure is KW_INVALID, with a message that names the flag. */
#ifndef KW_CLI_ARGUMENTS_H
#define KW_CLI_ARGUMENTS_H

#include "lib/arena.h"
#include "lib/fail.h"
#include "solver/report/output.h"

#include <stdbool.h>

typedef enum kw_flag_kind {
    KW_FLAG_VALUE,   /* --name VALUE or --name=VALUE, once */
    KW_FLAG_SWITCH,  /* --name */
    KW_FLAG_REPEATED /* a value, any number of times */
} kw_flag_kind;

/* A command lists its flags by `name` ("--at") and `kind`; parsing fills the rest. */
typedef struct kw_flag {
    const char *name;
    kw_flag_kind kind;
    int count;           /* how often it was given */
    const char *value;   /* the last one, or NULL */
    const char **values; /* all of them */
} kw_flag;

/* argv[0] is the command's name. `operand` takes the one argument that is no flag, and then needs it; NULL
 * allows none. */
kw_status kw_arguments_parse(kw_arena *arena, int argc, char **argv, int flag_count, kw_flag *flags,
                             const char **operand, kw_error *error);

/* These leave their outputs alone if the flag was not given. A real number may be a constant formula. */
kw_status kw_flag_integer(const kw_flag *flag, int low, int high, int *value, kw_error *error);
/* Finite, separated by commas. */
kw_status kw_flag_reals(kw_arena *arena, const kw_flag *flag, size_t *count, double **values,
                        kw_error *error);
/* Separated by commas, each N or I..J. */
kw_status kw_flag_integers(kw_arena *arena, const kw_flag *flag, int low, int high, int *count, int **values,
                           kw_error *error);
/* One of the words in `choices`, which ends with NULL. */
kw_status kw_flag_choice(const kw_flag *flag, const char *const *choices, int *choice, kw_error *error);
/* --format table|json|csv; without it, the ending of `output_path` (which may be NULL) decides. */
kw_status kw_flag_format(const kw_flag *flag, const char *output_path, kw_report_format *format,
                         kw_error *error);

/* The pieces of `text` between separators that are outside brackets, without the spaces around them. */
kw_status kw_text_split(kw_arena *arena, const char *text, char separator, size_t *count, char ***pieces,
                        kw_error *error);
/* One value of the flag `name`. */
kw_status kw_text_real(const char *name, const char *text, double *value, kw_error *error);
kw_status kw_text_integer(const char *name, const char *text, int low, int high, int *value, kw_error *error);

#endif
