// A bus that owes a value to a callback which is still running on another bus.
#include "support.h"

static irqbus_callback leave_and_run_second;
static irqbus_callback fetch_mover;
static unsigned mover_calls;

IRQBUS_DEFINE_STATIC(first);
IRQBUS_DEFINE_STATIC(second);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_first, first, sizeof(int), 1);
IRQBUS_PUBLISHER_DEFINE_STATIC(to_second, second, sizeof(int), 1);
IRQBUS_RETAINED_DEFINE_STATIC(last, TOPIC_A, sizeof(int));
IRQBUS_CALLBACK_DEFINE_STATIC(mover, leave_and_run_second, NULL);
IRQBUS_CALLBACK_DEFINE_STATIC(fetcher, fetch_mover, NULL);
IRQBUS_SUBSCRIBER_DEFINE_STATIC(behind, sizeof(int), 2, IRQBUS_DROP_NEWEST);

static void leave_and_run_second(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)info;
    ck_assert_int_eq(*(const int *)payload, (int)++mover_calls);
    if (mover_calls == 1) {
        assert_ok(irqbus_unregister(&mover));
        ck_assert_uint_eq(irqbus_copier_run(&second, 1), 0);
    }
}

static void fetch_mover(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    (void)payload;
    (void)info;
    assert_ok(irqbus_register(&second, &mover));
}

START_TEST(the_fan_out_stops_until_the_owed_value_can_be_handed_over)
{
    assert_ok(irqbus_retain(&second, &last));
    join(&first, &mover, TOPIC_A);
    join(&second, &fetcher, TOPIC_A);
    join(&second, &behind, TOPIC_A);
    publish_int(&to_first, TOPIC_A, 1);
    publish_int(&to_second, TOPIC_A, 2);

    ck_assert_uint_eq(irqbus_copier_run(&first, 1), 1);
    ck_assert_uint_eq(mover_calls, 1);
    expect_empty(&behind);

    ck_assert_uint_eq(irqbus_copier_run(&second, 1), 1);
    ck_assert_uint_eq(mover_calls, 2);
    expect_int(&behind, 2, 0);
}
END_TEST

TCase *waiting_tests(void)
{
    return CASE("waiting", the_fan_out_stops_until_the_owed_value_can_be_handed_over);
}
