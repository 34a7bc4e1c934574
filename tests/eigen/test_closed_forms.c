/* One problem of each kind, held to the closed form in its `exact`. */
#include "tests/eigen/trial.h"

#include <float.h>
#include <math.h>

typedef struct known {
    int count;
    const char *text;
} known;

static const known problems[] = {
    /* regular ends */
    {10, EQUATION("-u'' = E*u") UNIT "boundary: [\"u'(0) = 0\"]\nexact: ((n + 1/2)*pi)^2"},
    {10, EQUATION("u'' + E*u = 0") UNIT "boundary: [natural(0), natural(1)]\nexact: (n*pi)^2"},
    {10, EQUATION("-u'' = E*u") UNIT "boundary: periodic\nexact: (2*pi*floor((n + 1)/2))^2"},
    {10, EQUATION("-u'' = E*u") UNIT "boundary: antiperiodic\nexact: (pi*(2*floor(n/2) + 1))^2"},
    {10, EQUATION("-u'' = E*u") UNIT "boundary: [\"u(1) = 2*u(0)\", \"u'(1) = u'(0)/2\"]\n"
                                     "exact: (2*pi*floor((n + 1)/2) + cos(pi*n)*acos(0.8))^2"},
    {10, EQUATION("-u'' = E*u") UNIT
     "boundary: [\"u'(0) = -3*u(0)\", \"u'(1) = -3*u(1)\"]\nexact: if(n < 1, -9, (n*pi)^2)"},
    {5, EQUATION("-u'' = E*u") UNIT "states: 2000..2004\nexact: ((n + 1)*pi)^2"},
    {3, EQUATION("-u'' = E*u") "domain: [0, pi]\nstates: {from: 4, to: 16}\nexact: (n + 1)^2"},
    {10, EQUATION("-1e-30*u'' = E*1e12*u") "domain: [0, 1e-20]\nexact: 1e-2*((n + 1)*pi)^2"},
    {10, EQUATION("-u'' = E*u") "domain: [1e6, 1e6 + 1]\nexact: ((n + 1)*pi)^2"},
    {10, EQUATION("-u'' = E*u") UNIT "basis: {order: 3}\ntolerance: 1e-7\nexact: ((n + 1)*pi)^2"},
    /* integrating factors */
    {10, EQUATION("x^2*u'' + x*u' + E*u = 0") "domain: [1, 20]\nexact: ((n + 1)*pi/log(20))^2"},
    {10, EQUATION("u'' - 2000*u' + E*u = 0") UNIT "exact: 1e6 + ((n + 1)*pi)^2"},
    {10, EQUATION("u'' - 6*u' + E*u = 0") UNIT
     "boundary: [\"u'(0) = 0\", \"u'(1) = 0\"]\nexact: if(n < 1, 0, 9 + (n*pi)^2)"},
    {10, EQUATION("-(exp(900*x)*u')' = E*exp(900*x)*u") UNIT "exact: 450^2 + ((n + 1)*pi)^2"},
    {10, EQUATION("-if(x < 1/2, 3, 5)*u'' = E*if(x < 1/2, 3, 5)*u") UNIT "exact: ((n + 1)*pi)^2"},
    {10, EQUATION("-(if(x < 1, 1, 2)*u')' = E*u/if(x < 1, 1, 2)") "domain: [0, 3]\nexact: ((n + 1)*pi/2)^2"},
    {10, EQUATION("u'' - 2*x*u' + E*u = 0") LINE "exact: 2*n"},
    {10, EQUATION("x*u'' + (1.5 - x)*u' + E*u = 0") HALF "exact: n"},
    {10, EQUATION("x*u'' + (23 - x)*u' + E*u = 0") HALF "exact: n"},
    {10, EQUATION("-(x*exp(-x)*u')' = E*exp(-x)*u") HALF "exact: n"},
    {10, EQUATION("x*u'' + (0.3 - x)*u' + E*u = 0") HALF "boundary: [natural(0)]\nexact: n"},
    {1, EQUATION("-u'' + 2*sign(x)*u' = E*u") LINE "states: bound\nexact: 0"},
    /* singular ends */
    {10, EQUATION("-(sin(x)*u')'/sin(x) + 4*u/sin(x)^2 = E*u") "domain: [0, pi]\nexact: (n + 2)*(n + 3)"},
    {10, EQUATION("u'' + cot(x)*u' + E*u = 0") "domain: [0, pi]\nexact: n*(n + 1)"},
    {10, EQUATION("-u'' + 0.11*u/cos(x)^2 = E*u") "domain: [-pi/2, pi/2]\nexact: (n + 1.1)^2"},
    {10,
     EQUATION("-(sqrt(x)*u')' = E*u/sqrt(x)") UNIT "boundary: [\"u'(0) = 0\"]\nexact: ((n + 1/2)*pi/2)^2"},
    {10, EQUATION("-(sqrt(abs(x))*u')' = E*u/sqrt(abs(x))") "domain: [-1, 1]\ntolerance: 1e-7\nexact: ((n + "
                                                            "1)*pi/4)^2"},
    {10,
     EQUATION("-u'' - u'/x + x^2*u = E*u") HALF "boundary: [\"u'(0) = 0\", \"u(inf) = 0\"]\nexact: 4*n + 2"},
    {10, EQUATION("-u'' - (1/x + 1/(4*x^2))*u = E*u") HALF "exact: -1/(2*n + 1)^2"},
    {8, EQUATION("-u'' + (x^2 + 2/x^2)*u = E*u") LINE "breakpoints: [0]\nstates: 8\nexact: 4*floor(n/2) + 5"},
    {8,
     EQUATION("-u'' + (x^2 + 110/x^2)*u = E*u") LINE "breakpoints: [0]\nstates: 8\nexact: 4*floor(n/2) + 23"},
    {8, "potential: -1/abs(x - 3)\n" LINE "breakpoints: [3]\nstates: 8\nexact: -1/(2*(floor(n/2) + 1)^2)"},
    {3, "potential: -1/x\n" LINE "breakpoints: [0]\nstates: 3\nexact: -1/(2*(n + 1)^2)"},
    /* infinite ends */
    {50, "potential: -1/x\n" HALF "states: 50\nexact: -1/(2*(n + 1)^2)"},
    {7, "potential: -1/x\n" HALF "states: {from: -inf, to: -0.01}\nexact: -1/(2*(n + 1)^2)"},
    {5, "potential: 5 - 1/x\nl: 30\n" HALF "states: 5\nexact: 5 - 1/(2*(n + 31)^2)"},
    {10, "potential: x^2/2 - 100*x\n" LINE "exact: n + 1/2 - 5000"},
    {1, EQUATION("-u'' + ((x + 1000)^6 - 3*(x + 1000)^2 + 1)*u = E*u") LINE
     "states: 1\ntolerance: 1e-12\nexact: 1"},
    {4,
     EQUATION("-1e24*u'' + 1e-24*(x - 5e13)^2*u = E*u") LINE "states: 4\ntolerance: 1e-13\nexact: 2*n + 1"},
    /* the ground state is exp(-t^4/4 + 3 t^2/2) */
    {1, EQUATION("-u'' + (t^2*(t^2 - 3)^2 - 3*t^2 + 4)*u = E*u") LINE
     "functions: {t: x - 40000}\nstates: 1\nexact: 1"},
    {10, "potential: x^2/2\ndomain: [-1e9, 1e9]\nexact: n + 1/2"},
    {6, "potential: min((x + 300)^2, (x - 700)^2)/2\n" LINE "states: 6\nexact: floor(n/2) + 1/2"},
    {1, "potential: min((x + 20)^2, (x - 20)^2)/2 - 1/2\n" LINE "states: 1\nexact: 0"},
    {10, EQUATION("-u'' = E*u/(1 + x^2)^2") LINE "exact: n*(n + 2)"},
    {4, "potential: -0.1/expm1(0.1*x)\n" HALF "states: bound\nexact: -(1/(n + 1) - (n + 1)/20)^2/2"},
    {1, "potential: -1e-7*delta(x - 5)\n" LINE "states: bound\nexact: -1e-14/2"},
    {1, EQUATION("-u'' = E*u") HALF "boundary: [\"u'(0) = -1e5*u(0)\"]\nstates: bound\nexact: -1e10"},
    {3, EQUATION("-u'' + (-20*sech(x)^2 + 4*tanh(x))*u = E*u") LINE
     "states: bound\nexact: -(4 - n)^2 - 4/(4 - n)^2"},
    {3, EQUATION("-u'' + (12 - 12*sech(x)^2)*u = E*u") LINE "states: bound\nexact: 12 - (3 - n)^2"},
    {1,
     EQUATION(
         "-(x^2*u')' = E*u") "domain: [1, inf]\nboundary: [\"u'(1) = -2*u(1)\"]\nstates: bound\nexact: -2"},
    {3,
     EQUATION(
         "-((1 - x^2)*u')' - 8.75*u = E*u/(1 - x^2)") "domain: [-1, 1]\nstates: bound\nexact: -(2.5 - n)^2"},
    {10, EQUATION("-(u'/cosh(x))' + sinh(x)^2*cosh(x)*u = E*cosh(x)*u") LINE "exact: 2*n + 1"},
    {10, EQUATION("-u'' + (1/4 - 2*exp(x))*u = E*exp(2*x)*u") LINE "exact: -1/(n + 1)^2"},
    {10, EQUATION("-u'' + min(x^2, 1e8)*u = E*u") LINE "exact: 2*n + 1"},
    {3, EQUATION("-u'' = E*step(1 - x)*u") HALF "states: 3\nexact: ((n + 1/2)*pi)^2"},
    {3, EQUATION("-u'' = E*step(-x)*u") "domain: [-1, inf]\nstates: 3\nexact: ((n + 1/2)*pi)^2"},
    /* A shallow disc: -κ^2 with k J1(k)/J0(k) = κ K1(κ)/K0(κ) and k^2 + κ^2 = 1/4, solved by mpmath. */
    {1, EQUATION("-u'' - u'/x - step(1 - x)*u/4 = E*u") HALF "states: bound\nexact: -2.35196411918619393e-7"},
    /* fourth order */
    {10, EQUATION("u'''' - (2*V*u')' + (V^2 - V'')*u = E*u") HALF
     "functions: {V: x^2 + 2/x^2}\nexact: (4*n + 5)^2"},
    {10, EQUATION("u'''' - (2*V*u')' + (V^2 - V'')*u = E*u") "domain: [-pi/2, pi/2]\nfunctions: {V: "
                                                             "6*sec(x)^2}\nexact: (n + 3)^4"},
    {10, EQUATION("u'''' = E*u") UNIT
     "boundary: [\"u'(0) = 0\", \"u'''(0) = 0\", \"u(1) = 0\", \"u''(1) = 0\"]\nexact: ((n + 1/2)*pi)^4"},
    {9, EQUATION("u'''' = E*u") UNIT "boundary: periodic\nstates: 9\nexact: (2*pi*floor((n + 1)/2))^4"},
    {8, EQUATION("u'''' + E*u'' = 0") UNIT
     "boundary: [\"u(0) = 0\", \"u'(0) = 0\", \"u''(1) = 0\", \"u'''(1) + E*u'(1) = 0\"]\n"
     "states: 8\nexact: ((n + 1/2)*pi)^2"},
    {8, EQUATION("(1 + x)*u'''' = E*(1 + x)*u") UNIT
     "boundary: [\"u(0) = 0\", \"u''(0) = 0\", \"u(1) = 0\", \"u''(1) = 0\"]\n"
     "states: 8\nexact: ((n + 1)*pi)^4"},
    {8, EQUATION("((1 - x^2)^2*u'')'' = E*u") "domain: [-1, 1]\nstates: 8\nexact: (n - 1)*n*(n + 1)*(n + 2)"},
    {1, EQUATION("u'''' - 8*delta(x)*u = E*u") LINE "states: bound\nexact: -4"},
    /* With E = -1 - t^2 and s^2 = 1 + t^2, the Green's function at 0 is 1 / (2 s sqrt(2 s - 2)); s = 1.02. */
    {1, EQUATION("u'''' + 2*u'' - 0.408*delta(x)*u = E*u") LINE "states: bound\nexact: -1.02^2"},
    {1, EQUATION("u'''' = E*u") UNIT "boundary: [natural(0), natural(1)]\nstates: 1\nexact: 0"},
    {1, SYSTEM("u'''' = E*u", "3*v'''' = E*v") UNIT
     "boundary: [natural(0), natural(1)]\nstates: 1\ntolerance: 1e-9\nexact: 0"},
    /* Rotary inertia at an end: a root of the 4 by 4 determinant, by mpmath. */
    {1, EQUATION("u'''' = E*u") UNIT
     "states: 2..2\ntolerance: 1e-12\nexact: 6.13932332971640635\n"
     "boundary: [\"u'''(0) = 0\", \"u''(0) = -1000*E*u'(0)\", \"u''(1) = 0\", \"u'''(1) = -100*E*u(1)\"]"},
    /* systems; V's ground state is x^(3/2) exp(-x^2/2 - 3/(16 x^2)), at 4 */
    {1, SYSTEM("-u'' + V*u + v = E*u", "-v'' + V*v + u = E*v") HALF
     "functions: {V: x^2 + 9/(64*x^6)}\nstates: 1\nexact: 3"},
    {2, "potential: [[A + B, A - B], [A - B, A + B]]\nfunctions: {A: -3*sech(x)^2/2, B: (x^2/2 + 5)/2}\n" LINE
        "states: 2\nexact: -(2 - n)^2/2"},
    {10,
     SYSTEM("-u'' + 3*v = E*u", "-2*v'' + 6*u = 2*E*v") UNIT "exact: ((floor(n/2) + 1)*pi)^2 - 3*cos(pi*n)"},
    {10, SYSTEM("-u'' - 2*v' + x^2*u = E*u", "-v'' + 2*u' + x^2*v = E*v") LINE "exact: 2*floor(n/2)"},
    {3, SYSTEM("-u'' - 2*u'/x - 2*u/x = E*u", "-v'' - 2*v'/x + (2/x^2 - 4/x)*v = E*v") HALF
     "states: 3\nexact: if(n < 2, -1, -4/9)"},
    {1, SYSTEM("-u'' + 2*V*u + V*v = E*u", "-v'' + 2*V*v + V*u = E*v") LINE
     "functions: {V: x^6 - 3*x^2 + 9}\nstates: 1\nexact: 9"},
    {2, "potential: [[-3*sech(x)^2, 0], [0, 5 + x^2]]\n" LINE "states: bound\nexact: -(2 - n)^2/2"},
    /* A rotation by the angle a x takes out the coupling 2a, and lowers each level by a^2. */
    {1, SYSTEM("-u'' + 130*v' = E*u", "-v'' - 130*u' = E*v") "domain: [0, pi]\nstates: 1\nexact: 1 - 65^2"},
    {2, SYSTEM("-u'' + 20*v' + V*u = E*u", "-v'' - 20*u' + V*v = E*v") LINE
     "functions: {V: -0.75*sech(x - 160)^2 - 0.48*sech(x/5)^2}\nstates: 2\nexact: -100.36"},
    {6, SYSTEM("-u'' + 6*v' + V*u = E*u", "-v'' - 6*u' + V*v = E*v") LINE
     "functions: {V: -6.51*sech(x)^2}\nstates: {to: -9.009}\nexact: -9 - (2.1 - floor(n/2))^2"},
    {2, SYSTEM("-u'' + 6*v' + V*u = E*u", "-v'' - 6*u' + V*v = E*v") LINE
     "functions: {V: -0.39*sech(x)^2}\nstates: bound\nexact: -9.09"},
    {2, SYSTEM("-u'' - 3*sech(x)^2*u = E*(u + v/2)", "-v'' - 3*sech(x)^2*v = E*(v + u/2)") LINE
     "states: 2\nparameters: {s: (sqrt(13) - 1)/2}\nexact: -s^2/(0.5 + n)"},
    /* With a Zeeman term too; the Green's function's two entries at 0 are 2 there, by mpmath. */
    {2, SYSTEM("-u'' + 4*v' + (3 - delta(x)/2)*u = E*u", "-v'' - 4*u' - (3 + delta(x)/2)*v = E*v") LINE
     "states: {to: -4.58}\nexact: if(n < 1, -4.694905883868577984, -4.591075552214719629)"},
    /* Fluxes whose terms nearly cancel; a root of the transfer matrix's determinant, by mpmath. */
    {1, SYSTEM("-(u' + 0.001*v' - 3*v)' + 3*v' = E*u", "-(3*v' + 0.001*u' + 3*u)' - 3*u' = E*v") UNIT
     "states: 1\nboundary: [natural(1)]\nexact: -1.310249285298188847"},
    /* Two channels share the threshold, one of them only to rounding. */
    {9, "potential: [[V, 0, 0], [0, V + 0.64*t, 0.48*t], [0, 0.48*t, V + 0.36*t]]\nparameters: {t: "
        "0.1}\nmass: 0.5\n" LINE "functions: {V: -8.75*sech(x)^2}\nstates: bound\nexact: t*floor(n/3 - "
        "floor(n/3) + 0.5) - (2.5 - floor(n/3))^2"},
};

START_TEST(levels_match_their_closed_form) {
    kw_result *result = solve_text(problems[_i].text, false, KW_OK);
    ck_assert_msg(kw_result_state_count(result) == problems[_i].count, "%d states for\n%s",
                  kw_result_state_count(result), problems[_i].text);
    for (int s = 0; s < problems[_i].count; s++) {
        double own_rounding = 4 * DBL_EPSILON * fabs(kw_result_eigenvalue(result, s));
        ck_assert_msg(kw_result_true_error(result, s) <= kw_result_error(result, s) + own_rounding,
                      "state %d is off by %g, and reports %g, for\n%s", s, kw_result_true_error(result, s),
                      kw_result_error(result, s), problems[_i].text);
    }
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, levels_match_their_closed_form, 0, sizeof problems / sizeof *problems);
}
