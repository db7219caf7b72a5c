#include "support.h"

int main(void)
{
    TCase *tests = tcase_create("threads");
    tcase_set_timeout(tests, 200);
    add_stress_tests(tests);
    add_callback_tests(tests);
    add_post_tests(tests);
    add_state_tests(tests);
    add_packed_tests(tests);
    Suite *suite = suite_create("irqbus");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? 0 : 1;
}
