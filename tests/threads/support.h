// What the tests with threads share.
#ifndef SUPPORT_H
#define SUPPORT_H

#include <irqbus/bus.h>
#include <irqbus/copier.h>

#include <check.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>

// Check's own assertions take a lock even when they pass, which would hide races.
#define REQUIRE(condition) ((condition) ? (void)0 : (void)ck_abort_msg("%s", #condition))

pthread_t start(void *(*routine)(void *), void *argument);
irqbus_hook give; // its context is a semaphore

void add_stress_tests(TCase *tests);
void add_callback_tests(TCase *tests);
void add_post_tests(TCase *tests);
void add_state_tests(TCase *tests);
void add_packed_tests(TCase *tests);

#endif
