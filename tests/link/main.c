#include "wire.h"

int main(void)
{
    Suite *suite = suite_create("link");
    suite_add_tcase(suite, stream_tests());
    suite_add_tcase(suite, loss_tests());
    suite_add_tcase(suite, echo_tests());
    suite_add_tcase(suite, memory_link_tests());
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_FORK);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? 0 : 1;
}
