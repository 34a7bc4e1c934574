/* The geometry of plots: axes, tics and lines. */
#include "solver/report/axis.h"
#include "solver/report/polyline.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static kw_axis random_axis(uint64_t *seed) {
    double scale = random_scale(seed, 1e-25, 1e15), low = scale * random_real(seed, -2, 2);
    switch (random_integer(seed, 0, 3)) {
    case 0:
        return (kw_axis){KW_AXIS_LINEAR, low, low + scale * random_scale(seed, 1e-9, 10), 0};
    case 1:
        return (kw_axis){KW_AXIS_ROOT, low, low + scale, low + scale * random_real(seed, -0.1, 0.01)};
    case 2:
        return (kw_axis){KW_AXIS_LOG, scale, scale * random_scale(seed, 1.5, 1e20), 0};
    default:
        return (kw_axis){KW_AXIS_LOG, low - scale, low - scale * random_scale(seed, 1e-4, 0.3), low};
    }
}

static double labelled_value(const char *label) {
    return strncmp(label, "10^{", 4) == 0 ? pow(10, strtod(label + 4, NULL)) : strtod(label, NULL);
}

START_TEST(tics_are_few_apart_and_stand_where_their_labels_say) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 3000; trial++) {
        kw_axis axis = random_axis(&seed);
        kw_tic tics[KW_AXIS_MAX_TICS];
        int count = kw_axis_tics(&axis, trial % 2 ? 4 : 7, tics);
        ck_assert_msg(count >= 2 && count <= 13, "trial %d has %d tics", trial, count);
        double before = -1;
        for (int i = 0; i < count; i++) {
            double place = kw_axis_place(&axis, tics[i].value);
            ck_assert_msg(place > -1e-6 && place < 1 + 1e-6 && place > before + 0.07 &&
                              fabs(kw_axis_place(&axis, labelled_value(tics[i].label.text)) - place) < 1e-5,
                          "trial %d has %s at %g", trial, tics[i].label.text, place);
            before = place;
        }
        ck_assert_double_eq_tol(kw_axis_place(&axis, kw_axis_value(&axis, 0.3)), 0.3, 1e-5);
    }
}
END_TEST

START_TEST(the_roundest_number_is_found) {
    ck_assert_str_eq(kw_roundest(-3, 40).label.text, "0");
    ck_assert_str_eq(kw_roundest(0.99999, 1).label.text, "1");
    ck_assert_str_eq(kw_roundest(0.41, 0.59).label.text, "0.5");
    ck_assert_str_eq(kw_roundest(-451.1303, -451.1298).label.text, "-451.13");
}
END_TEST

START_TEST(a_point_or_nothing_still_makes_an_axis) {
    kw_axis point = kw_axis_around(KW_AXIS_LOG, 8, 8, 0.1);
    ck_assert(point.low > 0 && point.low < 8 && point.high > 8);
    kw_axis empty = kw_axis_around(KW_AXIS_LINEAR, INFINITY, -INFINITY, 0.1);
    ck_assert_double_eq(kw_axis_place(&empty, 0), 0.5);
}
END_TEST

/* A chord of length c misses a circle of radius 1 by c^2 / 8. */
START_TEST(a_thinned_line_keeps_its_shape) {
    kw_polyline arc = {.corner = {0, 1}, .latest = {0, 1}}, spike = {0};
    int corners = 0;
    for (int i = 1; i <= 10000; i++) {
        corners += kw_polyline_extend(&arc, sin(i * 1e-4), cos(i * 1e-4), 1e-4);
        ck_assert_double_le(pow(hypot(arc.latest[0] - arc.corner[0], arc.latest[1] - arc.corner[1]), 2) / 8,
                            1.1e-4);
    }
    ck_assert_int_le(corners, 40);
    ck_assert(!kw_polyline_extend(&spike, 0, 1, 1e-4) && kw_polyline_extend(&spike, 0, 0.5, 1e-4));
    ck_assert_double_eq(spike.corner[1], 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_thinned_line_keeps_its_shape);
    tcase_add_test(tests, tics_are_few_apart_and_stand_where_their_labels_say);
    tcase_add_test(tests, the_roundest_number_is_found);
    tcase_add_test(tests, a_point_or_nothing_still_makes_an_axis);
}
