#include "lib/gauss.h"
#include "tests/lib/oracle.h"

#include <float.h>

enum {
    ROOM = 300
};

/* The integral of t^(power + m) over [0, 1] is 1 / (power + m + 1). */
static void assert_moments(int count, double power, const double *nodes, const double *weights) {
    long double terms[ROOM];
    for (int i = 0; i < count; i++)
        terms[i] = weights[i];
    for (int m = 0; m < 2 * count; m++) {
        long double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += terms[i];
            terms[i] *= nodes[i];
        }
        ASSERT_NEAR(sum * ((long double)power + m + 1), 1, (m + 2) * DBL_EPSILON);
    }
}

START_TEST(legendre_rules_integrate_powers_and_agree_with_the_jacobi_matrix) {
    double nodes[ROOM], weights[ROOM], other_nodes[ROOM], other_weights[ROOM];
    for (int count = 1; count < ROOM; count += count < 70 ? 1 : 57) {
        kw_gauss_legendre(count, nodes, weights);
        assert_moments(count, 0, nodes, weights);
        ck_assert_int_eq(kw_gauss_jacobi(count, 0, other_nodes, other_weights, NULL), KW_OK);
        for (int i = 0; i < count; i++) {
            ASSERT_NEAR(other_nodes[i], nodes[i], 2 * DBL_EPSILON * nodes[i]);
            ASSERT_NEAR(other_weights[i], weights[i], (count > 64 ? 8 : 2) * DBL_EPSILON * weights[i]);
        }
    }
}
END_TEST

START_TEST(jacobi_rules_integrate_powers) {
    const double powers[] = {-1 + 1e-14, -0.999, -0.5, 1e-9, 0.3, 2, 11.5, 30, 200};
    double nodes[ROOM], weights[ROOM];
    for (size_t p = 0; p < sizeof powers / sizeof *powers; p++)
        for (int count = 1; count < 100; count += 1 + count / 8) {
            ck_assert_int_eq(kw_gauss_jacobi(count, powers[p], nodes, weights, NULL), KW_OK);
            assert_moments(count, powers[p], nodes, weights);
            /* Vieta's formula tests the small nodes, which the moments hardly see. */
            long double reciprocals = 0, a = powers[p];
            for (int i = 0; i < count; i++)
                reciprocals += 1.0L / nodes[i];
            ASSERT_NEAR(reciprocals * (a + 1) / (count * (count + a + 1)), 1, DBL_EPSILON);
        }
}
END_TEST

START_TEST(a_weight_with_no_integral_is_refused) {
    double nodes[2], weights[2];
    ck_assert_int_eq(kw_gauss_jacobi(2, -1, nodes, weights, NULL), KW_INVALID);
    ck_assert_int_eq(kw_gauss_jacobi(2, NAN, nodes, weights, NULL), KW_INVALID);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, legendre_rules_integrate_powers_and_agree_with_the_jacobi_matrix);
    tcase_add_test(tests, jacobi_rules_integrate_powers);
    tcase_add_test(tests, a_weight_with_no_integral_is_refused);
}
