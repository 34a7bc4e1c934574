/* Meshes whose knots follow a wanted spacing. */
#ifndef KW_GALERKIN_SIZING_H
#define KW_GALERKIN_SIZING_H

#include "solver/galerkin/layout.h"

enum {
    KW_MAX_INTERVALS = 1000000
};

/* The widest knot interval allowed at an offset within a stretch. It may be infinite. */
typedef struct kw_size_mark {
    int stretch;
    double d, size;
} kw_size_mark;

/* The marks ascend. The first and last of a stretch are the edges of its part of the mesh. Sizes are lowered
 * until neighbours differ by at most e^growth, and vary linearly between the marks. */
kw_status kw_mesh_from_sizes(kw_arena *arena, const kw_layout *layout, int count, kw_size_mark *marks,
                             double growth, kw_mesh *mesh, kw_error *error);

/* Scales each knot interval of a mesh by its factor. */
kw_status kw_mesh_rescale(kw_arena *arena, const kw_layout *layout, const kw_mesh *mesh,
                          const double *factors, kw_mesh *rescaled, kw_error *error);

#endif
