/* Problems: read from a problem file or its text, or put together key by key. */
#ifndef KNOTWAVE_PROBLEM_H
#define KNOTWAVE_PROBLEM_H

#include <knotwave/callback.h>
#include <knotwave/error.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Immutable, so threads may share one. */
typedef struct kw_problem kw_problem;

/* A value for one key of a problem file, which replaces what the file says. Dots lead into mappings and
 * lists: "tolerance", "parameters.l", "functions.V", "basis.order", "potential.0.1". It is an error to add a
 * parameter that no formula uses. The value is the first of these that is not NULL, or else `number`. */
typedef struct kw_setting {
    const char *key;
    const char *text;      /* YAML or JSON, as it would stand after the key; "null" removes the key */
    kw_callback *callback; /* where a formula in the variable may stand; `context` must outlive the problem */
    const double *x, *y;   /* a table of `count` rows, which is copied; "KEY.order" and "KEY.outside" apply */
    double number;
    void *context;
    size_t count;
} kw_setting;

/* All that a problem is made from. Members left zero have their defaults. */
typedef struct kw_recipe {
    const char *path;   /* names the text in messages; it is read if `text` is NULL */
    const char *text;   /* a problem file, in any encoding that a file may have */
    size_t text_size;   /* in bytes; 0 if `text` ends at its first NUL */
    const char *folder; /* where tables are found: by default beside `path`, else the working directory */
    const kw_setting *settings; /* applied in order; with no path and no text, they are the whole problem */
    size_t setting_count;
} kw_recipe;

/* The caller owns *problem, which is NULL on failure. Bad input gives KW_INVALID, an unreadable file KW_IO.
 */
KW_API kw_status kw_problem_create(const kw_recipe *recipe, kw_problem **problem, kw_error *error);
/* Short for a recipe with only a path, and with only a text. */
KW_API kw_status kw_problem_load(const char *path, kw_problem **problem, kw_error *error);
KW_API kw_status kw_problem_parse(const char *text, kw_problem **problem, kw_error *error);
/* The same problem with more settings. Tables that stay the same are not read again, and either problem may
 * be destroyed first. */
KW_API kw_status kw_problem_derive(const kw_problem *problem, size_t setting_count,
                                   const kw_setting *settings, kw_problem **derived, kw_error *error);
KW_API void kw_problem_destroy(kw_problem *problem);

/* What follows lends memory that lives as long as the problem. */

/* A recipe that makes the same problem with no access to files: its tables are among the settings. */
KW_API const kw_recipe *kw_problem_recipe(const kw_problem *problem);

KW_API const char *kw_problem_title(const kw_problem *problem);
KW_API const char *kw_problem_variable(const kw_problem *problem);
/* NULL in a boundary-value problem. */
KW_API const char *kw_problem_eigenvalue(const kw_problem *problem);
/* NULL past the last one. */
KW_API const char *kw_problem_unknown(const kw_problem *problem, int index);
/* NULL past the last one. `value` may be NULL. */
KW_API const char *kw_problem_parameter(const kw_problem *problem, int index, double *value);
KW_API void kw_problem_domain(const kw_problem *problem, double domain[2]);
/* NULL unless the problem is given by its `potential`. */
KW_API const char *kw_problem_energy_unit(const kw_problem *problem);
KW_API const char *kw_problem_length_unit(const kw_problem *problem);

/* An energy in the problem's unit, times *factor, is in `unit`: "eV", "cm-1", ... */
KW_API kw_status kw_problem_energy_factor(const kw_problem *problem, const char *unit, double *factor,
                                          kw_error *error);

/* values[unknown * count + p] is an eigenproblem's potential at x[p]: the diagonal of `potential` with the
 * centrifugal term, or q / w of an equation ... + q u = E w u. */
KW_API kw_status kw_problem_potential(const kw_problem *problem, size_t count, const double *x,
                                      double *values, kw_error *error);

#ifdef __cplusplus
}
#endif

#endif
