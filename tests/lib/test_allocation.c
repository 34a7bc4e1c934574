/* Each allocation of the spline library fails in turn. */
#include "lib/fail.h"
#include "tests/lib/fixture.h"
#include "tests/safety/allocator.h"

enum {
    BASES = 5,
    SPLINES = 7
};

typedef struct made {
    kw_basis *bases[BASES];
    kw_spline *splines[SPLINES];
    kw_band matrix;
} made;

static const double x[] = {0, 1, 2, 3, 4, 5, 6};

static kw_status make_bases(kw_basis **bases, kw_error *error) {
    KW_TRY(kw_basis_from_breakpoints(3, 3, (double[]){0, 3, 6}, 3, 3, &bases[0], error));
    KW_TRY(kw_basis_restrict(bases[0], 1, 0, &bases[1], error));
    KW_TRY(kw_basis_periodic(3, 6, x, 1, &bases[2], error));
    KW_TRY(kw_basis_sas(2, 7, x, &bases[3], error));
    return kw_basis_sas_automatic(2, 3, 0, 6, &bases[4], error);
}

static kw_status make_splines(const kw_basis *basis, kw_spline **splines, kw_error *error) {
    int power = 2;
    KW_TRY(kw_spline_create(basis, 1, x, &splines[0], error));
    KW_TRY(kw_spline_derivative(splines[0], &splines[1], error));
    KW_TRY(kw_spline_antiderivative(splines[0], &splines[2], error));
    KW_TRY(kw_spline_insert_knots(splines[0], 2, x + 1, &splines[3], error));
    KW_TRY(kw_spline_interpolate(4, 7, x, 1, x, &splines[4], error));
    KW_TRY(kw_spline_fit(basis, 7, x, 1, x, NULL, &splines[5], error));
    return kw_spline_project(basis, power_of_x, &power, &splines[6], error);
}

static kw_status use_everything(made *m, int chosen, kw_error *error) {
    double numbers[8];
    size_t count = 0;
    KW_TRY(make_bases(m->bases, error));
    const kw_basis *basis = m->bases[chosen];
    KW_TRY(make_splines(basis, m->splines, error));
    KW_TRY(kw_breakpoints("power:1.5", 0, 1, 4, numbers, error));
    KW_TRY(kw_spline_integrate(m->splines[0], 1, 5, numbers, error));
    KW_TRY(kw_basis_evaluate_dense(basis, 1, 1, x, numbers, error));
    KW_TRY(kw_basis_quadrature(basis, 0, &count, NULL, NULL, error));
    KW_TRY(kw_basis_matrix(basis, basis, NULL, &m->matrix, error));
    return kw_basis_apply(basis, &m->matrix, x, numbers, error);
}

static void release(made *m) {
    for (int i = 0; i < BASES; i++)
        kw_basis_destroy(m->bases[i]);
    for (int i = 0; i < SPLINES; i++)
        kw_spline_destroy(m->splines[i]);
    kw_band_destroy(&m->matrix);
}

START_TEST(a_failure_is_reported_and_leaks_nothing) {
    made warm = {0}; /* LAPACK keeps what it allocates at its first call */
    ASSERT_OK(use_everything(&warm, _i, &error));
    release(&warm);
    for (long doomed = 0, requests = 1; doomed <= requests; doomed++) {
        made m = {0};
        kw_error error = {0};
        arm_allocator(doomed, true);
        kw_status status = use_everything(&m, _i, &error);
        release(&m);
        allocation_tally tally = disarm_allocator();
        requests = tally.requests;
        ck_assert_int_eq(status, doomed < requests ? KW_NO_MEMORY : KW_OK);
        ck_assert_int_eq(error.status, status);
        ck_assert_int_eq(tally.unreleased, 0);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_failure_is_reported_and_leaks_nothing, 0, 3);
}
