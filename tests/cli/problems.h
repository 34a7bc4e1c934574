/* Small problems with closed forms, as the start of a pipeline: BOX "solve - --states 3". */
#ifndef KW_TESTS_CLI_PROBLEMS_H
#define KW_TESTS_CLI_PROBLEMS_H

#define PIPED(text) "cat <<'END' >../problem\n" text "\nEND\n<../problem knotwave "

/* E = ((n + 1) pi / L)^2 and u = sqrt(2 / L) sin((n + 1) pi x / L) */
#define BOX                                                                                                  \
    PIPED("{title: Box, equation: -u'' = E*u, eigenvalue: E, domain: [0, L], parameters: {L: pi}, states: "  \
          "3}")

/* E = w (n + 1/2) */
#define OSCILLATOR                                                                                           \
    PIPED("{potential: w^2*x^2/2, domain: [-inf, inf], parameters: {w: 1}, states: 3, exact: w*(n + 1/2)}")

/* u = sinh(k x) / sinh(k) */
#define ROD                                                                                                  \
    PIPED("{title: Rod, equation: u'' = k^2*u, domain: [0, 1], boundary: [u(0) = 0, u(1) = 1], "             \
          "parameters: {k: 1}}")

/* Has solutions up to lambda = 3.5138 */
#define BRATU                                                                                                \
    PIPED("{equation: u'' + lambda*exp(u) = 0, domain: [0, 1], boundary: [u(0) = 0, u(1) = 0], "             \
          "parameters: {lambda: 1}}")

/* Two bound states, at -2 and -1/2 */
#define SHALLOW_WELL PIPED("{potential: -3*sech(x)^2, domain: [-inf, inf], states: 5}")

#endif
