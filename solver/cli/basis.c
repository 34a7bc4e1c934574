/* knotwave basis */
#include "solver/cli/basis_flags.h"
#include "solver/cli/command.h"
#include "solver/report/basis_report.h"
#include "solver/report/matrix_market.h"
#include "solver/report/plots.h"

#include <string.h>
#include <strings.h>

enum {
    MAX_DERIVATIVE = 1000,
    MAX_SAMPLES = 10000000,
    LARGEST_FULL_MATRIX = 10000
};

static const char help[] =
    "Usage: knotwave basis [OPTIONS]\n\n"
    "Prints the values, derivatives, quadrature and matrices of a B-spline basis.\n\n"
    "The basis:\n"
    "  --order K                  the order, which is the degree + 1: from 1 to 128 (default 4)\n"
    "  --degree D                 the degree, instead of the order\n"
    "  --knots T1,T2,...          the whole knot vector, with its repeats\n"
    "  --domain A,B               instead of --knots: knots from A to B, clamped at both ends\n"
    "  --intervals N              how many intervals the domain has\n"
    "  --spacing S                linear (default), quadratic, cubic, quartic, power:P, exponential,\n"
    "                             exponential:G or chebyshev\n"
    "  --sas                      the columns of SAS's BSPLINE, with --knots or --interior\n"
    "  --interior N               SAS's automatic knots, over the range of --at or over --domain\n\n"
    "What to print:\n"
    "  --at X1,X2,...             every B-spline at these points\n"
    "  --samples N                the same at N evenly spaced points\n"
    "  --derivative M             derivative M instead of the values\n"
    "  --quadrature               Gauss-Legendre nodes and weights, exact for Bi Bj\n"
    "  --matrix KIND              the integrals of Bi Bj (overlap), Bi Bj' (derivative) or\n"
    "                             Bi' Bj' (stiffness)\n"
    "  --format F                 table (default), json, csv, or mtx (Matrix Market)\n"
    "  --output FILE              write to FILE, whose ending may choose the format\n"
    "  --plot FILE                draw the B-splines in a .svg, .png or .pdf, with gnuplot\n"
    "\nExamples:\n"
    "  knotwave basis --order 3 --knots 0,1,1,3,4,6,6,6 --at 2,3.5,6\n"
    "  knotwave basis --degree 3 --domain 0,1 --intervals 8 --matrix stiffness --format mtx\n"
    "  knotwave basis --sas --degree 2 --interior 4 --at 0.1,0.35,0.9 --format csv\n";

static const char *const matrix_names[] = {"overlap", "derivative", "stiffness", NULL};

static const struct {
    const char *title;
    kw_integrand integrand;
} matrix_kinds[] = {
    {"Overlap matrix, the integrals of Bi Bj", {0}},
    {"Derivative matrix, the integrals of Bi Bj'", {.column_derivative = 1}},
    {"Stiffness matrix, the integrals of Bi' Bj'", {.row_derivative = 1, .column_derivative = 1}},
};

typedef struct request {
    kw_arena *arena;
    kw_flag flags[KW_BASIS_FLAG_COUNT];
    kw_report_format format;
    bool matrix_market; /* instead of `format` */
    kw_basis *basis;
    double range[2];
    kw_basis_report report;
} request;

static kw_status read_format(request *r, kw_error *error) {
    static const char *const names[] = {"table", "json", "csv", "mtx", NULL};
    const kw_flag *flags = r->flags, *format = &flags[KW_BASIS_FLAG_FORMAT];
    const char *path = flags[KW_BASIS_FLAG_OUTPUT].value, *ending = path ? strrchr(path, '.') : NULL;
    int choice = ending && strcasecmp(ending, ".mtx") == 0 ? 3 : 0;
    KW_TRY(kw_flag_choice(format, names, &choice, error));
    r->matrix_market = strcmp(names[choice], "mtx") == 0;
    if (!r->matrix_market)
        KW_TRY(kw_flag_format(format, path, &r->format, error));

    int parts = flags[KW_BASIS_FLAG_AT].count + flags[KW_BASIS_FLAG_SAMPLES].count +
                flags[KW_BASIS_FLAG_QUADRATURE].count + flags[KW_BASIS_FLAG_MATRIX].count;
    if (r->matrix_market && (parts > 1 || !flags[KW_BASIS_FLAG_MATRIX].count))
        return KW_FAIL(error, KW_INVALID, "Matrix Market holds one matrix: give --matrix, and nothing else");
    if (r->format == KW_REPORT_CSV && parts > 1)
        return KW_FAIL(error, KW_INVALID,
                       "CSV holds one table: ask for values, --quadrature or --matrix, or use --format json");
    return KW_OK;
}

static kw_status read_points(request *r, kw_error *error) {
    kw_basis_report *report = &r->report;
    int samples = 0;
    KW_TRY(
        kw_flag_integer(&r->flags[KW_BASIS_FLAG_DERIVATIVE], 0, MAX_DERIVATIVE, &report->derivative, error));
    KW_TRY(kw_flag_integer(&r->flags[KW_BASIS_FLAG_SAMPLES], 2, MAX_SAMPLES, &samples, error));
    if (samples == 0)
        return kw_flag_reals(r->arena, &r->flags[KW_BASIS_FLAG_AT], &report->point_count, &report->points,
                             error);
    report->point_count = (size_t)samples;
    report->points = KW_NEW(r->arena, double, samples);
    if (!report->points)
        return KW_FAIL_MEMORY(error);
    return kw_breakpoints("linear", r->range[0], r->range[1], samples - 1, report->points, error);
}

static kw_status find_quadrature(request *r, kw_error *error) {
    kw_basis_report *report = &r->report;
    KW_TRY(kw_basis_quadrature(r->basis, 0, &report->node_count, NULL, NULL, error));
    report->nodes = KW_NEW(r->arena, double, report->node_count);
    report->weights = KW_NEW(r->arena, double, report->node_count);
    if (!report->nodes || !report->weights)
        return KW_FAIL_MEMORY(error);
    return kw_basis_quadrature(r->basis, 0, &report->node_count, report->nodes, report->weights, error);
}

static kw_status find_matrix(request *r, kw_error *error) {
    int kind = 0, size = kw_basis_size(r->basis);
    KW_TRY(kw_flag_choice(&r->flags[KW_BASIS_FLAG_MATRIX], matrix_names, &kind, error));
    if (size > LARGEST_FULL_MATRIX && !r->matrix_market)
        return KW_FAIL(error, KW_INVALID,
                       "a matrix of %d rows is too large to print in full; use --format mtx", size);
    r->report.matrix_title = matrix_kinds[kind].title;
    return kw_basis_matrix(r->basis, r->basis, &matrix_kinds[kind].integrand, &r->report.matrix, error);
}

static kw_status print(const request *r, kw_error *error) {
    kw_output output;
    kw_status status = KW_OK;
    KW_TRY(kw_output_open(&output, r->flags[KW_BASIS_FLAG_OUTPUT].value, error));
    if (r->matrix_market)
        kw_write_matrix_market(output.stream, &r->report.matrix, r->report.matrix_title);
    else
        status = kw_basis_report_write(r->arena, output.stream, r->format, &r->report, error);
    return kw_output_close(&output, status, error);
}

static kw_status answer(request *r, kw_error *error) {
    const char *plot = r->flags[KW_BASIS_FLAG_PLOT].value;
    if (plot)
        KW_TRY(kw_plot_check_path(plot, error));
    KW_TRY(read_format(r, error));
    KW_TRY(kw_basis_from_flags(r->arena, r->flags, &r->basis, r->range, error));
    r->report = (kw_basis_report){.basis = r->basis, .sas = r->flags[KW_BASIS_FLAG_SAS].count};
    KW_TRY(read_points(r, error));
    if (r->flags[KW_BASIS_FLAG_QUADRATURE].count)
        KW_TRY(find_quadrature(r, error));
    if (r->flags[KW_BASIS_FLAG_MATRIX].count)
        KW_TRY(find_matrix(r, error));
    KW_TRY(print(r, error));
    return plot ? kw_plot_basis(plot, r->basis, r->report.derivative, error) : KW_OK;
}

static kw_status run(kw_arena *arena, int argc, char **argv, kw_error *error) {
    request r = {.arena = arena};
    KW_TRY(kw_basis_flags_parse(arena, argc, argv, r.flags, error));
    kw_status status = answer(&r, error);
    kw_band_destroy(&r.report.matrix);
    kw_basis_destroy(r.basis);
    return status;
}

const kw_command kw_basis_command = {"basis", "values, quadrature and matrices of a B-spline basis", help,
                                     run};
