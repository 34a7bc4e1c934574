/* One look over a survey's gaps, which marks those that must be split. */
#ifndef KW_EIGEN_INSPECTION_H
#define KW_EIGEN_INSPECTION_H

#include "solver/eigen/survey.h"

#include <math.h>

typedef struct kw_inspection {
    kw_survey *survey;
    double depth;
    bool oscillates; /* the formulas hold a sine or a table */
    bool *marks;
    int marked;
} kw_inspection;

static inline void kw_mark_gap(kw_inspection *work, int i) {
    const kw_station *station = &work->survey->stations[i];
    if (work->marks[i] || !(station->gap > 1e-13 * fabs(station->d)))
        return;
    work->marks[i] = true;
    work->marked++;
}

/* Marks where a well could lie that the stations show no sign of. */
void kw_mark_hideouts(kw_inspection *work);

#endif
