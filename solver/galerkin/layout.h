/* The domain, divided where the coefficients break, with an origin near each place that needs fine cells. */
#ifndef KW_GALERKIN_LAYOUT_H
#define KW_GALERKIN_LAYOUT_H

#include "solver/formula/landmarks.h"
#include "solver/galerkin/mesh.h"
#include "solver/problem/problem.h"

/* How integrands behave on one side of a singular site, at the distance d. */
typedef struct kw_tip {
    double power;     /* they are smooth once divided by d^power */
    const int *zeros; /* for each unknown, how many of its derivatives are held at zero; NULL for none */
    bool flat;        /* the slopes are held at zero, whatever the values */
    bool wall;        /* they cannot be integrated, and the functions vanish fast */
} kw_tip;

/* An end, or a point where a coefficient is not smooth. */
typedef struct kw_site {
    double x;
    bool singular;
    bool named;     /* the user listed it in `breakpoints` */
    int joint;      /* KW_JOINT_BREAK, or KW_JOINT_CUT if nothing passes */
    int stretch;    /* the one that starts here; for the last site, their count */
    kw_tip tips[2]; /* to its left and right */
} kw_site;

/* Smooth coefficients at the points origin + d, from <= d <= to. */
typedef struct kw_stretch {
    double origin, edges[2];
    int frame;    /* numbers the origin */
    int sites[2]; /* at the edges, or -1 where only the origin changes */
} kw_stretch;

typedef struct kw_frame {
    double origin;
    bool singular;
} kw_frame;

typedef struct kw_layout {
    int site_count, stretch_count, frame_count, feature_count, knot_count;
    kw_site *sites; /* the first and last are the ends */
    kw_stretch *stretches;
    kw_frame *frames;
    kw_landmark *features;
    double *knots; /* of tables */
    double searched[2];
} kw_layout;

/* From the landmarks of `nodes`, and the problem's breakpoints. */
kw_status kw_layout_create(kw_arena *arena, const kw_problem *problem, kw_graph *graph, int node_count,
                           const kw_node *nodes, kw_layout *layout, kw_error *error);

/* The stretch that a cell lies in, at or after `from`. */
int kw_layout_stretch_of(const kw_layout *layout, const kw_cell *cell, int from);

/* The singular site that a cell of this stretch touches with its left (0) or right (1) edge, or NULL. */
const kw_site *kw_layout_singular_site(const kw_layout *layout, int stretch, const kw_cell *cell, int side);

/* Gives the cells of a mesh that is measured from 0 the layout's origins, and splits them at its edges. */
kw_status kw_layout_overlay(kw_arena *arena, const kw_layout *layout, const kw_mesh *mesh, kw_mesh *overlaid,
                            kw_error *error);

/* The offset of a point just inside a stretch's finite edge, for one-sided values. */
double kw_layout_inside(const kw_layout *layout, int stretch, int side);

/* The same function of the offset from a frame's origin. */
kw_node kw_layout_localise(const kw_layout *layout, kw_graph *graph, int frame, kw_node node);
double kw_layout_evaluate(const kw_layout *layout, kw_graph *graph, int stretch, kw_node node, double d);

#endif
