#include "tests/support/suite.h"

#include <stdlib.h>

int main(int argc, char **argv) {
    Suite *suite = suite_create(argc > 0 ? argv[0] : "knotwave");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 300); /* against hangs only */
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
