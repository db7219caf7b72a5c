// Sizes that no storage can make good.
#include "support.h"

static _Alignas(IRQBUS_ALIGN) unsigned char storage[256];

START_TEST(a_queue_that_would_span_more_than_two_gigabytes_is_refused)
{
    irqbus_subscriber subscriber;
    assert_status(irqbus_subscriber_init(&subscriber, IRQBUS_MAX_PAYLOAD, IRQBUS_MAX_DEPTH,
                                         IRQBUS_DROP_OLDEST, NULL, NULL, storage, SIZE_MAX),
                  IRQBUS_INVALID);
}
END_TEST

START_TEST(a_retained_value_beyond_the_largest_payload_is_refused)
{
    irqbus_retained retained;
    assert_status(
        irqbus_retained_init(&retained, TOPIC_A, IRQBUS_MAX_PAYLOAD + 1UL, storage, SIZE_MAX),
        IRQBUS_INVALID);
}
END_TEST

TCase *limits_tests(void)
{
    return CASE("limits", a_queue_that_would_span_more_than_two_gigabytes_is_refused,
                a_retained_value_beyond_the_largest_payload_is_refused);
}
