/* Samples of the coefficients across the domain, dense wherever states of a given energy live. From them WKB
 * theory foretells the levels, how far the states reach, and how fine the mesh must be. */
#ifndef KW_EIGEN_SURVEY_H
#define KW_EIGEN_SURVEY_H

#include "solver/eigen/model.h"

typedef struct kw_station {
    int stretch, segment;
    double d;
    double gap;     /* the distance to the next station of the segment; negative after its last */
    double langer;  /* Langer's correction to v */
    double barrier; /* the part of v + langer that the nearest end's factor takes care of */
    double noise;
    kw_skew skew;
    bool source; /* a state may be held here by a contact or a condition */
    /* at the survey's energy */
    double square; /* of the greatest wavenumber, or minus that of the slowest rate of decay */
    double decay;  /* the logarithm of how far states have fallen on the way here */
    double ripple; /* the wavenumber of a sine that the stations pass over, but the mesh must not */
    double cost;   /* what the gap to the next station adds to that */
} kw_station;

typedef struct kw_survey {
    kw_model *model;
    kw_arena *arena;
    int count, channels;
    kw_station *stations;
    kw_medium *media; /* for each station, one a channel */
    double energy;
    double floor; /* the lowest local level */
    int lowest;   /* the station that has it */
    bool settled; /* no gap is left that could hide a well */
} kw_survey;

/* The energy is that at which ∫ k dx = phase, but at most `ceiling`; with no phase it is `ceiling`. */
typedef struct kw_survey_goal {
    double phase, ceiling;
    double depth; /* the decay beyond which states no longer matter */
} kw_survey_goal;

kw_status kw_survey_create(kw_arena *arena, kw_model *model, kw_survey *survey);

/* Adds stations until the goal's energy and the region where its states live are settled. */
kw_status kw_survey_refine(kw_survey *survey, kw_survey_goal goal);

/* A plan spares knots in a barrier, which may hide a well from states of a higher energy. */
bool kw_survey_has_barriers(const kw_survey *survey);

/* Puts three more stations after each marked one. */
kw_status kw_survey_split(kw_survey *survey, const bool *marks);

/* Sets the energy, and each station's square and decay. */
void kw_survey_set_energy(kw_survey *survey, double energy);

/* ∫ k dx, over all channels: about π for each level below the energy. */
double kw_survey_phase(const kw_survey *survey, double energy);
/* The inverse, to within a tenth of a level. */
double kw_survey_energy_of(const kw_survey *survey, double phase, double ceiling);

/* Near the lowest level, contacts and conditions counted. */
double kw_survey_ground(const kw_survey *survey, double ceiling);

/* Of the region that binds states below a threshold: its middle, its size, and the energy of that size. */
typedef struct kw_extent {
    double centre, length, energy;
} kw_extent;

kw_extent kw_survey_extent(const kw_survey *survey, double threshold);

/* The wavenumber that states keep at a station even as they decay: from couplings through slopes, or from a
 * beam's compression. */
double kw_survey_carrier(const kw_survey *survey, int i, double energy);

/* The rate of decay of a state that a site's contacts or conditions would hold alone; 0 if they repel. */
double kw_binding_rate(const kw_model *model, int site);

static inline double kw_station_x(const kw_survey *survey, int i) {
    const kw_station *station = &survey->stations[i];
    return survey->model->layout->stretches[station->stretch].origin + station->d;
}

/* Whether the mesh may stop short of an end. */
bool kw_end_can_be_cut(const kw_model *model, const kw_end *end);

#endif
