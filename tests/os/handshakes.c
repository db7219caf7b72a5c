// Scenarios for the source explorer: one task sleeps, and the other wakes it. The port here is an
// IRQBUS_OS_CUSTOM one. A sleep with a limit times out at once, and one without gives way.
#include "../interleave/coroutines.h"
#include "../interleave/scenario.h"

#include <irqbus/os.h>
#include <irqbus/port.h>

#include <stdlib.h>

enum { TOPIC = 1, LAST = 3, SCHEDULER = IRQBUS_MUTEXES };

typedef struct task {
    unsigned wakes;
    unsigned scheduler_locks;
    bool is_waiting; // in a call that may have a waiter
    unsigned idle_turns;
} task;

static struct world {
    const char *failure;
    task tasks[2];
    bool is_held[IRQBUS_MUTEXES + 1];
    bool has_copier_task;
    uint32_t now;
    unsigned received;
    unsigned takers;
    irqbus_status result;
    irqbus bus;
    irqbus_publisher publisher;
    irqbus_subscriber subscribers[2];
    _Alignas(IRQBUS_ALIGN) unsigned char storage[3][256];
} w;

static void expect(bool condition, const char *otherwise)
{
    w.failure = condition || w.failure ? w.failure : otherwise;
}

static void expect_ok(irqbus_status status)
{
    expect(status == IRQBUS_OK, irqbus_status_name(status));
}

// ---- The port

static task *self(void)
{
    return &w.tasks[coroutines_running()];
}

// The run ends as a crash if nobody is left to do what this task waits for.
static void give_way(void)
{
    if (self()->idle_turns++ > 50 || !coroutines_give_way()) {
        abort();
    }
}

bool irqbus_port_in_handler(void)
{
    return false;
}

bool irqbus_port_may_wake(void)
{
    return true;
}

void *irqbus_port_blockable_task(void)
{
    return self()->scheduler_locks == 0 ? self() : NULL;
}

bool irqbus_port_sleep(irqbus_waiter *waiter, uint32_t ticks)
{
    task *it = waiter->task;
    INTERRUPTIBLE();
    while (ticks == UINT32_MAX && it->wakes == 0) {
        give_way();
    }
    if (it->wakes != 0) {
        it->wakes--;
        return true;
    }
    w.now += ticks;
    if (!it->is_waiting) {
        (void)coroutines_give_way(); // a stop, which looks once in each tick
    }
    return false;
}

void irqbus_port_wake(irqbus_waiter *waiter)
{
    task *it = &w.tasks[!coroutines_running()];
    INTERRUPTIBLE();
    expect(it->is_waiting && waiter->task == it, "a waiter was used after its wait had ended");
    it->wakes++;
}

uint64_t irqbus_port_ticks(uint32_t milliseconds)
{
    return milliseconds;
}

uint32_t irqbus_port_ticks_since(uint32_t *mark)
{
    const uint32_t then = *mark;
    *mark = w.now;
    return w.now - then;
}

void irqbus_port_lock_mutex(unsigned index)
{
    while (w.is_held[index]) {
        give_way();
    }
    w.is_held[index] = true;
}

void irqbus_port_unlock_mutex(unsigned index)
{
    w.is_held[index] = false;
}

void irqbus_port_lock_scheduler(void)
{
    IRQBUS_TASK_LOCK();
    if (self()->scheduler_locks++ == 0) {
        irqbus_port_lock_mutex(SCHEDULER);
    }
}

void irqbus_port_unlock_scheduler(void)
{
    if (--self()->scheduler_locks == 0) {
        irqbus_port_unlock_mutex(SCHEDULER);
    }
    IRQBUS_TASK_UNLOCK();
}

irqbus_status irqbus_port_create_task(unsigned index)
{
    w.has_copier_task = index == 0;
    return IRQBUS_OK;
}

void irqbus_port_delete_task(unsigned index)
{
    (void)index;
}

// ---- Steps

static void set_up_bus(void)
{
    expect_ok(irqbus_init(&w.bus, NULL, NULL));
    expect_ok(irqbus_publisher_init(&w.publisher, &w.bus, 1, 1, w.storage[2], sizeof *w.storage));
    for (size_t i = 0; i < 2; i++) {
        expect_ok(irqbus_subscriber_init(&w.subscribers[i], 1, 1, IRQBUS_DROP_OLDEST, NULL, NULL,
                                         w.storage[i], sizeof *w.storage));
        expect_ok(irqbus_register(&w.bus, &w.subscribers[i]));
    }
    expect_ok(irqbus_subscribe(&w.subscribers[0], TOPIC));
}

static void publish(unsigned char number)
{
    expect_ok(irqbus_publish(&w.publisher, TOPIC, &number, 1));
}

static void copy(void)
{
    expect(irqbus_copier_run(&w.bus, 1) == 1, "a task's copier run did not wait for its turn");
}

static void set_up_full_publisher(void)
{
    set_up_bus();
    publish(LAST);
}

static void set_up_both_readers(void)
{
    set_up_bus();
    expect_ok(irqbus_subscribe(&w.subscribers[1], TOPIC));
    publish(LAST);
}

// The last one pushes out the one before, unless that has been read.
static void send_two(void)
{
    for (unsigned number = LAST - 1; number <= LAST; number++) {
        publish((unsigned char)number);
        copy();
    }
}

static irqbus_status receive(uint32_t timeout_ms)
{
    unsigned char number = 0;
    self()->is_waiting = true;
    w.result = irqbus_receive_wait(&w.subscribers[0], &number, 1, NULL, timeout_ms);
    self()->is_waiting = false;
    w.received = w.result == IRQBUS_OK ? number : w.received;
    return w.result;
}

static void receive_last(void)
{
    while (w.received != LAST && receive(IRQBUS_FOREVER) == IRQBUS_OK) {
    }
}

static void receive_briefly(void)
{
    const irqbus_status status = receive(1);
    expect(status == IRQBUS_OK || (status == IRQBUS_TIMEOUT && w.now > 1), "an early timeout");
}

static void wait_for_either(uint32_t timeout_ms)
{
    irqbus_subscriber *both[] = {&w.subscribers[1], &w.subscribers[0]};
    size_t index = 0;
    self()->is_waiting = true;
    w.result = irqbus_wait_any(both, 2, &index, timeout_ms);
    self()->is_waiting = false;
    expect(w.result == IRQBUS_OK ? irqbus_count(both[index]) == 1 : timeout_ms != IRQBUS_FOREVER,
           "a wait for any named no message");
}

static void wait_for_either_for_ever(void)
{
    wait_for_either(IRQBUS_FOREVER);
}

static void wait_for_either_briefly(void)
{
    wait_for_either(1);
}

static void publish_within(uint32_t timeout_ms)
{
    const unsigned char number = LAST;
    self()->is_waiting = true;
    w.result = irqbus_publish_wait(&w.publisher, TOPIC, &number, 1, timeout_ms);
    self()->is_waiting = false;
    expect(w.result == IRQBUS_OK || (w.result == IRQBUS_TIMEOUT && timeout_ms != IRQBUS_FOREVER),
           "a publish did not wait for room");
    expect(irqbus_publisher_get_stats(&w.publisher).refused == (w.result != IRQBUS_OK),
           "the refusals are wrong");
}

static void publish_for_ever(void)
{
    publish_within(IRQBUS_FOREVER);
}

static void publish_briefly(void)
{
    publish_within(1);
}

static void take(void)
{
    unsigned char number = 0;
    const irqbus_status status = irqbus_receive_wait(&w.subscribers[0], &number, 1, NULL, 0);
    w.takers += status == IRQBUS_OK;
    w.received = status == IRQBUS_OK ? number : w.received;
    expect(w.takers <= 1, "two readers got one message");
}

// The first look makes this task the usual reader.
static void look_and_take(void)
{
    take();
    publish(LAST);
    copy();
    take();
}

static void change(void)
{
    expect_ok(irqbus_unregister(&w.subscribers[1]));
}

static void use_service(void)
{
    expect_ok(irqbus_copier_start(&w.bus));
    publish(LAST - 1);
    expect_ok(receive(IRQBUS_FOREVER));
    publish_for_ever();
    expect_ok(irqbus_copier_stop(&w.bus));
}

static void serve(void)
{
    while (!w.has_copier_task) {
        give_way();
    }
    self()->is_waiting = true;
    irqbus_run_copier_task(0);
    self()->is_waiting = false;
}

static void finish(void)
{
    expect(!IRQBUS_OS_IS_PARALLEL || w.tasks[0].wakes + w.tasks[1].wakes == 0,
           "a wake-up was left for the next wait");
    (void)receive(0);
    expect(w.received == LAST, "the last message did not arrive");
}

static const scenario scenarios[] = {
    {"parallel/receive", set_up_bus, receive_last, {AT(1, send_two)}, finish},
    {"parallel/receive-times-out", set_up_full_publisher, receive_briefly, {AT(1, copy)}, finish},
    {"parallel/any", set_up_both_readers, wait_for_either_for_ever, {AT(1, copy)}, finish},
    {"parallel/any-times-out", set_up_both_readers, wait_for_either_briefly, {AT(1, copy)}, finish},
    {"parallel/room", set_up_full_publisher, publish_for_ever, {AT(1, copy)}, finish},
    {"parallel/room-times-out", set_up_full_publisher, publish_briefly, {AT(1, copy)}, finish},
    {"parallel/two-readers", set_up_bus, look_and_take, {AT(1, take)}, finish},
    {"parallel/change", set_up_full_publisher, change, {AT(1, copy)}, finish},
    {"parallel/service", set_up_bus, use_service, {AT(1, serve)}, finish},
};

// ---- What the explorer needs

static const scenario *playing;

static unsigned count(void)
{
    return sizeof scenarios / sizeof *scenarios;
}

static const scenario *at(unsigned index)
{
    return &scenarios[index];
}

static void set_up(unsigned index)
{
    static const struct world blank;
    w = blank;
    playing = at(index);
    playing->setup();
}

static void act(unsigned routine)
{
    (routine == MAIN_ROUTINE ? playing->main : playing->handlers[0].run)();
}

static const char *judge_run(void)
{
    playing->finish();
    return w.failure;
}

static void watch(const volatile void *address)
{
    (void)address;
}

const family written_family = {count, at, set_up, act, judge_run, watch, &w, sizeof w};

// This program has no generated scenarios, so nothing below is reached.
const family generated_family = {0};
void judge_prepare(unsigned index);
const char *judge(const struct transcript *seen);

void judge_prepare(unsigned index)
{
    (void)index;
    abort();
}

const char *judge(const struct transcript *seen)
{
    (void)seen;
    abort();
}

const struct transcript *scenario_transcript(void)
{
    abort();
}
