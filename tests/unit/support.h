// What the suites share. Check forks for each test, so every test starts with fresh objects.
#ifndef SUPPORT_H
#define SUPPORT_H

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#include <check.h>

enum { TOPIC_A, TOPIC_B, TOPIC_C, TOPIC_LAST = IRQBUS_TOPICS - 1 };

// A function, since Check's macros at so many places are slow to compile.
void check_status(irqbus_status got, irqbus_status expected, const char *file, int line);
#define assert_status(call, status) check_status(call, status, __FILE__, __LINE__)
#define assert_ok(call) assert_status(call, IRQBUS_OK)

#define CASE(name, ...) make_case(name, (const TTest *const[]){__VA_ARGS__, NULL})
TCase *make_case(const char *name, const TTest *const *tests);

void join(irqbus *bus, irqbus_subscriber *subscriber, irqbus_topic topic);
void publish_int(irqbus_publisher *publisher, irqbus_topic topic, int value);

// Publishes each number from `first` to `last` under TOPIC_A, and runs the copier after each.
void send_range(irqbus *bus, irqbus_publisher *publisher, int first, int last);

// The next message must be `value`, after `lost` missed ones.
void expect_int(irqbus_subscriber *subscriber, int value, unsigned lost);
void expect_empty(irqbus_subscriber *subscriber);
unsigned lost_by(const irqbus_subscriber *subscriber);
size_t waiting_in(irqbus *bus);

// Memory for any of the library's objects, and no more than `size` bytes of it, for ASan's sake.
void *allocate(size_t size);

irqbus_hook count_call; // its context is an unsigned

TCase *queue_tests(void);
TCase *publisher_tests(void);
TCase *reader_tests(void);
TCase *registration_tests(void);
TCase *copier_tests(void);
TCase *policy_tests(void);
TCase *message_tests(void);
TCase *callback_tests(void);
TCase *retained_tests(void);
TCase *init_tests(void);
TCase *order_tests(void);
TCase *change_tests(void);
TCase *replay_tests(void);
TCase *nesting_tests(void);
TCase *lifetime_tests(void);
TCase *discard_tests(void);
TCase *alignment_tests(void);
TCase *misuse_tests(void);
TCase *settings_tests(void);
TCase *limits_tests(void);
TCase *waiting_tests(void);
TCase *state_tests(void);
TCase *packed_tests(void);
TCase *origin_tests(void);
TCase *wanted_tests(void);
TCase *property_tests(void);

#endif
