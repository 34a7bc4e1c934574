/* What the warnings on a table's rows and on its ends share. */
#ifndef KW_STUDY_TABLE_WARNINGS_H
#define KW_STUDY_TABLE_WARNINGS_H

#include "solver/problem/tabulated.h"
#include "solver/study/quantities.h"

#include <math.h>

typedef struct kw_inquiry {
    const kw_problem *problem;
    const kw_request *request;
    kw_result *result;
    double depth;
    const kw_table *roughest; /* the table whose doubts are largest for its size */
    double least_shift;       /* of a level, when the rows move within their doubts */
    kw_arena arena;
    kw_error *error;
} kw_inquiry;

/* What a level must move by to be worth a word. */
static inline double kw_inquiry_threshold(const kw_inquiry *q, int state) {
    return fmax(q->problem->tolerance * kw_energy_scale(q->result, state, q->depth),
                q->result->levels[state].error);
}

static inline const char *kw_spaced_unit(const kw_problem *problem, char text[32]) {
    kw_format(text, 32, "%s%s", problem->energy_unit ? " " : "",
              problem->energy_unit ? problem->energy_unit : "");
    return text;
}

/* Warns of states that press against a table's end, on the domain's left (0) or right (1). */
kw_status kw_warn_of_end(kw_inquiry *q, int side);

#endif
