/* The coefficients on the way to a singular or infinite end. */
#ifndef KW_EIGEN_LADDER_H
#define KW_EIGEN_LADDER_H

#include "solver/eigen/limit.h"
#include "solver/eigen/model.h"

/* Rungs run towards the end. Their offsets d are distances from it if it is finite. */
typedef struct kw_ladder {
    int count;
    double *d;
    kw_medium *media; /* for each rung, one a channel */
    kw_reading *readings;
} kw_ladder;

/* The last KW_RUNGS rungs at which the coefficients are numbers. Sets the end's reach. */
kw_status kw_ladder_climb(kw_model *model, kw_end *end, kw_ladder *ladder);

/* Two rungs a decade, over all the scales of physics that lie in the end's stretch. */
kw_status kw_ladder_dense(kw_model *model, const kw_end *end, kw_ladder *ladder);

/* d^power times a coefficient, on KW_RUNGS rungs. */
void kw_ladder_evaluate(const kw_model *model, const kw_end *end, const kw_ladder *ladder, kw_node node,
                        int power, double values[KW_RUNGS]);

/* Refuses a system whose end cannot be classified. It may shorten the ladder. */
kw_status kw_check_channels(kw_model *model, kw_end *end, kw_ladder *ladder);

/* Refuses an open end whose threshold the media do not bound. */
kw_status kw_check_open_channels(const kw_model *model, const kw_end *end, const kw_ladder *ladder);

/* Fill in all that follows from the coefficients, at an end of second or of fourth order. */
kw_status kw_classify_string_end(kw_model *model, kw_end *end, const kw_ladder *ladder);
kw_status kw_classify_beam_end(kw_model *model, kw_end *end, const kw_ladder *ladder);

/* Sets the kind and threshold from the limit of the lowest level. */
kw_status kw_classify_by_level(const kw_model *model, kw_end *end, const double levels[KW_RUNGS],
                               double noise);

kw_status kw_refuse_fall(const kw_model *model, const kw_end *end);

#endif
