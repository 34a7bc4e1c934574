/* The conditions at the ends and across breaks. */
#ifndef KW_BVP_CONDITIONS_H
#define KW_BVP_CONDITIONS_H

#include "solver/bvp/task.h"

/* Compiles what the problem states, as task->boundary.imposed. It needs the anchors but not the cuts. */
kw_status kw_bvp_state_conditions(kw_bvp_task *task);

/* Adds what singular and infinite ends supply, and checks the count. */
kw_status kw_bvp_complete_conditions(kw_bvp_task *task);

/* Gives each break its `jumps`. */
kw_status kw_bvp_join_pieces(kw_bvp_task *task);

/* What was applied at an end, in words. */
void kw_bvp_describe_end(const kw_bvp_task *task, int side, char *text, size_t size);

#endif
