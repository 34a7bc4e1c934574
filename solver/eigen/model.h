/* An eigenproblem, analysed: its self-adjoint form, its ends and its conditions. */
#ifndef KW_EIGEN_MODEL_H
#define KW_EIGEN_MODEL_H

#include "solver/eigen/profile.h"
#include "solver/galerkin/numbering.h"
#include "solver/galerkin/result.h"

typedef enum kw_end_kind {
    KW_END_REGULAR,   /* it takes conditions */
    KW_END_POWER,     /* finite and singular: the states go as a power of the distance d */
    KW_END_WALL,      /* they die faster than any power that matters, and the mesh stops short */
    KW_END_CONTINUUM, /* a wall below `threshold`, and open above */
    KW_END_REMOTE     /* they go as a power, and the mesh stops where that power takes over */
} kw_end_kind;

/* With the leading coefficient P ~ d^alpha, the plain form's solutions go as d^((1 - alpha)/2 ± nu). */
typedef struct kw_end {
    kw_end_kind kind;
    int site, stretch;
    int side; /* 0 at the left of its segment, 1 at the right */
    double alpha, nu;
    double exponent;         /* of the solution that is taken */
    double tension;          /* in fourth order, the limit of d^2 S/P for the term -(S u')' */
    double centrifugal;      /* the limit of d^2 Q/P, or of d^4 Q/P in fourth order */
    double weight_limit;     /* the limit of d^2 W/P */
    double pole, drift_pole; /* the limits of d times the gauge's slope and drift */
    double reach;            /* the coefficients mean nothing past this distance */
    double tail_reach;       /* and past this one their difference from the threshold is rounding */
    bool admits_natural, natural;
    bool flat;     /* in fourth order: finite energy needs a slope of zero */
    bool factored; /* d^exponent is part of the gauge */
    int *zeros;    /* for each unknown, how many derivatives are held at zero, unless the end is regular */
    double threshold;
    bool inexact;     /* `threshold` only bounds the continuum from below, or the tail cannot be read */
    bool accumulates; /* infinitely many levels lie below `threshold` */
    const char *text; /* what is applied here */
} kw_end;

/* A part of the domain that no state passes out of. */
typedef struct kw_segment {
    kw_end ends[2];
} kw_segment;

/* The unknown is u = exp(∫ drift) exp(log_scale) y, and y = sqrt(omega) v. */
typedef struct kw_gauge {
    kw_node drift, log_scale;
    kw_node slope; /* of log(u / y) */
    kw_node omega;
    kw_node omega_slope; /* of log(y / v) */
} kw_gauge;

typedef struct kw_model {
    const kw_problem *problem;
    const kw_request *request;
    kw_result *result; /* takes the warnings; the model lives in its arena */
    kw_arena *arena;
    kw_graph *graph;
    kw_error *error;

    kw_layout *layout;
    kw_form written; /* for u, with at most one more derivative on one function than on the other */
    kw_form plain;   /* for y: symmetric */
    kw_form working; /* for v: symmetric, and with Frobenius' factors taken out */
    kw_gauge gauge;
    kw_profile profile; /* of the plain form */
    int segment_count;
    kw_segment *segments;
    kw_boundary boundary;
} kw_model;

kw_status kw_model_create(const kw_problem *problem, const kw_request *request, kw_result *result,
                          kw_model *model, kw_error *error);

/* The steps of kw_model_create, in order. */
kw_status kw_read_operator(kw_model *model);    /* layout, written */
kw_status kw_choose_gauge(kw_model *model);     /* plain */
kw_status kw_classify_ends(kw_model *model);    /* profile, segments */
kw_status kw_choose_solutions(kw_model *model); /* the exponent and zeros of each singular end */
kw_status kw_factor_ends(kw_model *model);      /* working */
kw_status kw_apply_conditions(kw_model *model); /* boundary */

static inline kw_end *kw_outer_end(const kw_model *model, int side) {
    return &model->segments[side ? model->segment_count - 1 : 0].ends[side];
}

/* Ends in order, from 0 to 2 * segment_count - 1. */
static inline kw_end *kw_nth_end(const kw_model *model, int n) {
    return &model->segments[n / 2].ends[n % 2];
}

static inline double kw_end_x(const kw_model *model, const kw_end *end) {
    return model->layout->sites[end->site].x;
}

typedef struct kw_continuum {
    double threshold; /* infinite if there is none */
    bool inexact, accumulates;
} kw_continuum;

kw_continuum kw_continuum_of(const kw_model *model);
bool kw_end_opens_at(const kw_end *end, double threshold);

/* The offset of the point at a distance from an end, or at a distance out towards an infinite one. */
double kw_end_offset(const kw_model *model, const kw_end *end, double distance);

/* A coefficient just left (0) or right (1) of a site. */
double kw_value_beside(const kw_model *model, kw_node node, int site, int side);
/* The same, but exactly 0 if it vanishes at the site. */
double kw_limit_beside(const kw_model *model, kw_node node, int site, int side);
/* Its jump at an interior site; 0 if that is within rounding. */
double kw_jump_at(const kw_model *model, kw_node node, int site);

/* The distinct nodes of one kind within an expression. */
kw_status kw_gather_nodes(const kw_model *model, kw_node root, kw_op op, kw_node **nodes, int *count);

/* A formatted text in the model's arena; NULL if memory runs out. */
__attribute__((format(printf, 2, 3))) const char *kw_model_text(const kw_model *model, const char *format,
                                                                ...);

#endif
