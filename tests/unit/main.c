#include "support.h"

int main(void)
{
    static TCase *(*const cases[])(void) = {
        queue_tests,    publisher_tests, reader_tests,   registration_tests, copier_tests,
        policy_tests,   message_tests,   callback_tests, retained_tests,     init_tests,
        order_tests,    change_tests,    replay_tests,   nesting_tests,      lifetime_tests,
        discard_tests,  alignment_tests, misuse_tests,   settings_tests,     limits_tests,
        waiting_tests,  state_tests,     packed_tests,   origin_tests,       wanted_tests,
        property_tests,
    };
    Suite *suite = suite_create("irqbus");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        suite_add_tcase(suite, cases[i]());
    }
    SRunner *runner = srunner_create(suite);
    srunner_set_fork_status(runner, CK_FORK);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? 0 : 1;
}
