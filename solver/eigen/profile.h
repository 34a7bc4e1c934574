/* A form as a medium for waves: what its coefficients would be at a point, if they stayed as they are. */
#ifndef KW_EIGEN_PROFILE_H
#define KW_EIGEN_PROFILE_H

#include "solver/eigen/skew.h"
#include "solver/galerkin/form.h"
#include "solver/galerkin/sampler.h"

/* A wave exp(ikx) of one channel solves k^2 + v = λw in second order, and
 * k^4 + tension k^2 + v = λ (w + inertia k^2) in fourth. */
typedef struct kw_medium {
    double v, w, tension, inertia;
} kw_medium;

typedef struct kw_reading {
    double rate;  /* P'/P, for the first unknown's leading coefficient P */
    double noise; /* the rounding error of the lowest channel's v; NaN if a coupling overflows */
    kw_skew skew;
    bool valid; /* all are numbers, if perhaps infinite */
} kw_reading;

typedef struct kw_profile {
    kw_sampler sampler;
    int channels, half_order;
    /* Slots. For each pair of unknowns: Q and the first-order coupling, over the leading coefficients. */
    int *potentials, *couplings;
    int *weights, *leading, *tensions, *inertias; /* for each unknown */
    int rate;
    bool approximate; /* the media only bound the true waves: derivatives or weights couple the channels */
    double *scratch;
} kw_profile;

kw_status kw_profile_create(kw_arena *arena, const kw_form *form, const kw_layout *layout,
                            const char *variable, kw_profile *profile, kw_error *error);

/* Point p has media[p * channels + c], the lowest level first. A leading coefficient or a weight of the wrong
 * sign is refused. */
kw_status kw_profile_sample(kw_profile *profile, kw_arena *arena, int stretch, int count, const double *d,
                            kw_medium *media, kw_reading *readings, kw_error *error);

/* Says why a reading is not valid. */
kw_status kw_profile_refuse(const kw_profile *profile, int stretch, double d, kw_error *error);

/* The least λ with a real wave, once `barrier` is added to v. */
double kw_medium_level(const kw_medium *medium, int half_order, double barrier);

/* In fourth order: the square of the real wavenumber, or minus that of the slowest rate of decay. `size`, if
 * wanted, is the square of the wave's whole magnitude. */
double kw_beam_wave(const kw_medium *medium, double energy, double barrier, double *size);

/* Replaces a symmetric matrix's diagonal by its eigenvalues, with small ones accurate among large ones, and
 * carries the diagonal's rounding errors along in `noise`. */
void kw_diagonalise(int size, double *matrix, double *noise);

#endif
