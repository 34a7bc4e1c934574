/* A convergence study as a table, JSON or CSV. */
#ifndef KW_REPORT_CONVERGENCE_REPORT_H
#define KW_REPORT_CONVERGENCE_REPORT_H

#include "solver/report/output.h"

#include <knotwave/study.h>

/* `reason` says why the request was not met, and is NULL if it was. */
kw_status kw_convergence_write(FILE *stream, kw_report_format format, const kw_convergence *study,
                               const char *reason, kw_error *error);

#endif
