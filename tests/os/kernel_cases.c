// What a kernel's port must get right. Each case runs with the copier in a task, first without a
// spare interrupt and then with one, and last with the copier in that interrupt.
#include "interrupts.h"
#include "kernel.h"
#include "verify.h"

#include <irqbus/os.h>

enum { NEWS, KEPT, DEPTH = 4, WORKERS = 3, LONG_TICKS = 30 };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(writer, bus, sizeof(int), 2);
IRQBUS_STATE_DEFINE(level, bus, NEWS, sizeof(int));
IRQBUS_SUBSCRIBER_DEFINE(inbox, sizeof(int), DEPTH, IRQBUS_LOSSLESS);
IRQBUS_RETAINED_DEFINE(kept, KEPT, sizeof(int));

static void (*volatile when_served)(void);

static void on_wake(void *context)
{
    (void)context;
    when_served();
}

static void on_message(void *context, const void *payload, const irqbus_info *info)
{
    (void)payload;
    (void)info;
    on_wake(context);
}

IRQBUS_SUBSCRIBER_DEFINE(hooked, sizeof(int), 1, IRQBUS_DROP_OLDEST, on_wake, NULL);
IRQBUS_CALLBACK_DEFINE(listener, on_message, NULL);

static enum { POLLING_TASK, TASK, INTERRUPT } mode;
static void (*volatile in_handler)(void);
static void (*jobs[WORKERS])(void);
static volatile bool is_done[WORKERS];
static unsigned workers;
static volatile unsigned events;
static irqbus_subscriber *joiner;

void on_interrupt(unsigned source)
{
    (void)source;
    in_handler();
}

void on_spare_interrupt(void)
{
    irqbus_spare_interrupt_handler();
}

static void run_in(unsigned source, void (*action)(void))
{
    in_handler = action;
    raise_interrupt(source);
}

static void work(unsigned index)
{
    jobs[index]();
    is_done[index] = true;
}

static void spawn(void (*job)(void), unsigned priority)
{
    jobs[workers] = job;
    is_done[workers] = false;
    kernel_create(workers++, work, priority);
}

static void join_within(uint32_t ticks)
{
    const uint32_t start = kernel_ticks();
    while (workers != 0) {
        if (is_done[workers - 1]) {
            kernel_delete(--workers);
        } else {
            CHECK(kernel_ticks() - start < ticks);
            kernel_sleep(1);
        }
    }
}

static uint32_t as_milliseconds(uint32_t ticks)
{
    return ticks * 1000 / kernel_tick_rate;
}

// It does not ask the kernel, whose count may stand still while its scheduler is locked.
static void compute_for_two_ticks(void)
{
    for (volatile unsigned i = 0; i < KERNEL_TICK_CYCLES / 2; i++) {
    }
}

static void publish_news(void)
{
    const int value = 7;
    CHECK_OK(irqbus_publish(&writer, NEWS, &value, sizeof value));
}

static void set_level(void)
{
    const int value = 7;
    CHECK_OK(irqbus_state_set(&level, &value, sizeof value));
}

static irqbus_status receive_within(uint32_t timeout_ms)
{
    int value = 0;
    const irqbus_status status =
        irqbus_receive_wait(&inbox, &value, sizeof value, NULL, timeout_ms);
    CHECK(status != IRQBUS_OK || value == 7);
    return status;
}

static irqbus_status publish_within(uint32_t timeout_ms)
{
    const int value = 7;
    return irqbus_publish_wait(&writer, NEWS, &value, sizeof value, timeout_ms);
}

static void receive_one(void)
{
    CHECK_OK(receive_within(IRQBUS_FOREVER));
    events++;
}

static void start_service(void)
{
    CHECK_OK(mode == INTERRUPT ? irqbus_copier_start_in_interrupt(&bus)
                               : irqbus_copier_start(&bus));
}

static bool may_call_kernel(unsigned source)
{
    return source < (IRQBUS_HAS_BASEPRI ? HIGH_HANDLER : NMI);
}

// ---- Waiting

static void every_handler_wakes_the_reader(void)
{
    for (unsigned round = 0; round < 2 * NMI; round++) {
        const unsigned source = round / 2 + 1;
        const bool is_polled = mode == POLLING_TASK && !may_call_kernel(source);
        spawn(receive_one, LOW);
        kernel_sleep(1);
        run_in(source, round % 2 ? publish_news : set_level);
        join_within(is_polled ? IRQBUS_POLL_MS * kernel_tick_rate / 1000 + 2 : 1);
    }
}

static void publish_every_five_ticks(void)
{
    for (unsigned i = 0; i < DEPTH - 1; i++) {
        kernel_sleep(5);
        publish_news();
    }
}

static void a_timeout_is_neither_early_nor_restarted(void)
{
    const void *payload;
    spawn(publish_every_five_ticks, LOW);
    uint32_t start = kernel_ticks();
    CHECK(irqbus_peek_wait(&inbox, DEPTH - 1, &payload, NULL, as_milliseconds(LONG_TICKS)) ==
          IRQBUS_TIMEOUT);
    CHECK(kernel_ticks() - start == LONG_TICKS + 1); // the first tick was partly over
    CHECK(irqbus_count(&inbox) == DEPTH - 1);
    CHECK_OK(irqbus_discard(&inbox));
    start = kernel_ticks();
    CHECK(receive_within(1) == IRQBUS_TIMEOUT);
    CHECK(kernel_ticks() - start == 2);
}

static void count_for_ever(void)
{
    for (;;) {
        events++;
    }
}

static unsigned count_spare_time(void)
{
    kernel_sleep(1);
    const unsigned before = events;
    kernel_sleep(10);
    return events - before;
}

static void wait_long(void)
{
    CHECK_OK(receive_within(IRQBUS_FOREVER - 1));
}

static void waiting_takes_no_time(void)
{
    kernel_create(WORKERS, (void (*)(unsigned))count_for_ever, LOW);
    const unsigned alone = count_spare_time();
    spawn(wait_long, HIGH);
    CHECK(count_spare_time() > alone - alone / 50);
    publish_news();
    kernel_delete(WORKERS);
}

static void fill_all_queues(void)
{
    for (unsigned i = 0; i < DEPTH + 2; i++) {
        CHECK_OK(publish_within(IRQBUS_FOREVER));
    }
}

static void publish_when_there_is_room(void)
{
    CHECK_OK(publish_within(as_milliseconds(LONG_TICKS)));
}

static void consume_one(void)
{
    CHECK_OK(irqbus_consume(&inbox));
}

static void drain(unsigned count)
{
    while (count-- != 0) {
        receive_one();
    }
}

static void a_publish_waits_for_room(void)
{
    const unsigned refused = irqbus_publisher_get_stats(&writer).refused;
    fill_all_queues();
    CHECK(publish_within(as_milliseconds(3)) == IRQBUS_TIMEOUT);
    spawn(publish_when_there_is_room, LOW);
    kernel_sleep(3);
    CHECK(!is_done[0]);
    run_in(NMI, consume_one);
    join_within(LONG_TICKS / 2);
    CHECK(irqbus_publisher_get_stats(&writer).refused == refused + 1);
    drain(DEPTH + 2);
}

static void find_waits_refused(void)
{
    CHECK(receive_within(1) == IRQBUS_INVALID);
    CHECK(publish_within(IRQBUS_FOREVER) == IRQBUS_INVALID);
    CHECK(irqbus_copier_stop(&bus) == IRQBUS_INVALID);
    CHECK(receive_within(0) == IRQBUS_TIMEOUT);
    events++;
}

static void find_bus_refused(void)
{
    CHECK(irqbus_subscribe(&inbox, NEWS) == IRQBUS_INVALID);
    publish_news();
    CHECK(irqbus_copier_run(&bus, 1) == 0);
}

static void only_a_task_may_wait(void)
{
    run_in(LOW_HANDLER, find_waits_refused);
    run_in(NMI, find_waits_refused);
    swap_kernel_mask(KERNEL_MASK);
    find_waits_refused();
    swap_kernel_mask(0);
    CHECK(events == 3);
    run_in(NMI, find_bus_refused);
    receive_one();
}

static void a_second_reader_gets_a_status(void)
{
    int value;
    spawn(receive_one, LOW);
    kernel_sleep(1);
    CHECK(receive_within(IRQBUS_FOREVER) == IRQBUS_BUSY);
    publish_news();
    CHECK(irqbus_receive(&inbox, &value, sizeof value, NULL) == IRQBUS_BUSY);
    join_within(1);
}

// ---- Masks

static void count_event(void)
{
    events++;
}

static void use_bus_under(uint32_t (*swap_mask)(uint32_t), uint32_t mask)
{
    swap_mask(mask);
    run_in(LOW_HANDLER, count_event);
    const unsigned before = events;
    publish_news();
    CHECK_OK(irqbus_subscribe(&inbox, NEWS));
    CHECK(irqbus_copier_run(&bus, 1) == 1); // which wakes a more urgent reader
    CHECK(events == before);
    CHECK(swap_mask(0) == mask);
    CHECK(events == before + 2);
}

static void use_bus_under_each_mask(void)
{
    use_bus_under(swap_primask, 1);
    use_bus_under(swap_kernel_mask, KERNEL_MASK);
}

static void receive_two(void)
{
    drain(2);
}

static void the_callers_mask_is_kept(void)
{
    spawn(receive_two, HIGH);
    spawn(use_bus_under_each_mask, LOW);
}

// A kernel sets BASEPRI to its limit, even where that opens it.
static void a_mask_above_the_kernel_is_kept(void)
{
    enum { ABOVE_HIGH_HANDLER = 0x40 };
    spawn(receive_one, LOW);
    kernel_sleep(1);
    swap_kernel_mask(IRQBUS_HAS_BASEPRI ? ABOVE_HIGH_HANDLER : KERNEL_MASK);
    run_in(HIGH_HANDLER, count_event);
    publish_news();
    (void)irqbus_copier_run(&bus, 1);
    CHECK(events == 0);
    swap_kernel_mask(0);
    CHECK(events == 1);
}

static void hold_task_lock(void)
{
    kernel_sleep(1);
    spawn(count_event, LOW);
    IRQBUS_TASK_LOCK();
    compute_for_two_ticks();
    CHECK(events == 0);
    for (unsigned source = LOW_HANDLER; source <= NMI; source++) {
        run_in(source, count_event);
        CHECK(events == source);
    }
    IRQBUS_TASK_UNLOCK();
}

static void the_task_lock_holds_off_tasks_alone(void)
{
    spawn(hold_task_lock, LOW);
    kernel_sleep(LONG_TICKS / 2);
}

// ---- Changes

static void join_kept_topic(void)
{
    CHECK_OK(irqbus_subscribe(joiner, KEPT));
    CHECK(events == 1);
    CHECK_OK(irqbus_unsubscribe(joiner, KEPT));
}

static void be_slow(void)
{
    compute_for_two_ticks();
    events++;
}

// It never blocks again, so a task below it that held the bus would keep it.
static void publish_from_next_tick_on(void)
{
    kernel_sleep(1);
    publish_news();
    CHECK(events == 1 && irqbus_count(&inbox) == 1);
    consume_one();
}

static void a_change_causes_no_inversion(void)
{
    when_served = be_slow;
    for (unsigned i = 0; i < 2; i++) {
        joiner = i == 0 ? &hooked : &listener;
        events = 0;
        kernel_sleep(1);
        spawn(publish_from_next_tick_on, MIDDLE);
        spawn(join_kept_topic, LOW);
        join_within(LONG_TICKS);
    }
}

static void run_copier(void)
{
    CHECK(irqbus_copier_run(&bus, 1) == 1);
}

static void compute_until_changed(void)
{
    kernel_sleep(1);
    while (events != 2) {
    }
}

static void change_on_next_tick(void)
{
    kernel_sleep(1);
    CHECK(events == 0);
    CHECK_OK(irqbus_unsubscribe(&listener, NEWS));
    CHECK(events++ == 1);
}

static void a_change_waits_for_a_low_copier(void)
{
    CHECK_OK(irqbus_copier_stop(&bus));
    CHECK_OK(irqbus_subscribe(&listener, NEWS));
    when_served = be_slow;
    publish_news();
    kernel_sleep(1);
    spawn(change_on_next_tick, HIGH);
    spawn(compute_until_changed, MIDDLE);
    spawn(run_copier, LOW);
    join_within(LONG_TICKS);
    consume_one();
    start_service();
}

static void receive_and_subscribe(void)
{
    for (unsigned i = 0; i < 100; i++) {
        receive_one();
        CHECK_OK(irqbus_subscribe(&inbox, NEWS));
    }
}

static void publish_hundred(void)
{
    for (unsigned i = 0; i < 100; i++) {
        CHECK_OK(publish_within(IRQBUS_FOREVER));
    }
}

static void a_reader_above_the_copier_subscribes(void)
{
    spawn(receive_and_subscribe, ABOVE_COPIER);
    spawn(publish_hundred, LOW);
    join_within(10 * LONG_TICKS);
}

static void take_mutex(void)
{
    kernel_lock_mutex();
    events++;
    kernel_unlock_mutex();
}

static void a_callback_may_block(void)
{
    if (mode != INTERRUPT) {
        when_served = take_mutex;
        joiner = &listener;
        kernel_lock_mutex();
        spawn(join_kept_topic, LOW);
        kernel_sleep(3);
        CHECK(events == 0);
        kernel_unlock_mutex();
    }
}

// ---- Deleted tasks

static void delete_worker(void)
{
    kernel_delete(--workers);
}

static void a_deleted_sleeper_is_forgotten(void)
{
    spawn(receive_one, LOW);
    kernel_sleep(1);
    kernel_suspend(0);
    irqbus_forget_reader(&inbox);
    delete_worker();

    fill_all_queues();
    spawn(publish_when_there_is_room, LOW);
    kernel_sleep(2);
    CHECK(publish_within(0) == IRQBUS_BUSY);
    kernel_suspend(0);
    irqbus_forget_writer(&writer);
    delete_worker();
    drain(DEPTH + 2);
    CHECK_OK(publish_within(0));
    receive_one();
}

static void sleep_long(void)
{
    kernel_sleep(LONG_TICKS);
}

static void set_up_bus(void)
{
    const int value = 1;
    CHECK_OK(irqbus_retain(&bus, &kept));
    CHECK_OK(irqbus_register(&bus, &inbox));
    CHECK_OK(irqbus_register(&bus, &hooked));
    CHECK_OK(irqbus_register(&bus, &listener));
    CHECK_OK(irqbus_subscribe(&inbox, NEWS));
    CHECK_OK(irqbus_publish(&writer, KEPT, &value, sizeof value));
}

static void a_bus_outlives_a_task_that_held_it(void)
{
    when_served = sleep_long;
    joiner = &listener;
    spawn(join_kept_topic, LOW);
    kernel_sleep(2);
    delete_worker();
    CHECK_OK(irqbus_init(&bus, NULL, NULL));
    set_up_bus();
    CHECK_OK(irqbus_copier_start(&bus));
    publish_news();
    receive_one();
}

static void a_task_is_deleted_once_it_has_let_go(void)
{
    if (mode != INTERRUPT) {
        when_served = sleep_long;
        joiner = &listener;
        spawn(join_kept_topic, LOW);
        kernel_sleep(2);
        CHECK(irqbus_input_status(&bus) == IRQBUS_EMPTY);
        delete_worker();
        CHECK_OK(irqbus_unsubscribe(&listener, KEPT));
        publish_news();
        receive_one();
    }
}

// ---- An idle system, which ThreadX spends inside PendSV

static void publish_later_from_nmi(void)
{
    if (irqbus_exception_number() == 2) {
        publish_news();
    } else if (++events == 10) {
        raise_interrupt(NMI);
    }
}

static void an_nmi_ends_idling(void)
{
    const uint32_t start = kernel_ticks();
    in_handler = publish_later_from_nmi;
    start_timers();
    CHECK_OK(receive_within(as_milliseconds(LONG_TICKS)));
    CHECK(kernel_ticks() - start < LONG_TICKS / 2);
}

static void run_case(void (*run)(void))
{
    events = 0;
    run();
    join_within(LONG_TICKS);
    CHECK(receive_within(as_milliseconds(2)) == IRQBUS_TIMEOUT);
}

static void run_all_cases(void)
{
    run_case(a_timeout_is_neither_early_nor_restarted); // first, to meet the wrap of the ticks
    run_case(every_handler_wakes_the_reader);
    run_case(waiting_takes_no_time);
    run_case(a_publish_waits_for_room);
    run_case(only_a_task_may_wait);
    run_case(a_second_reader_gets_a_status);
    run_case(the_callers_mask_is_kept);
    run_case(a_mask_above_the_kernel_is_kept);
    run_case(the_task_lock_holds_off_tasks_alone);
    run_case(a_change_causes_no_inversion);
    run_case(a_change_waits_for_a_low_copier);
    run_case(a_reader_above_the_copier_subscribes);
    run_case(a_callback_may_block);
    run_case(a_deleted_sleeper_is_forgotten);
    run_case(a_task_is_deleted_once_it_has_let_go);
}

static void direct(unsigned index)
{
    (void)index;
    enable_handlers();
    run_all_cases();

    CHECK_OK(irqbus_copier_stop(&bus));
    CHECK(irqbus_copier_start_in_interrupt(&bus) == IRQBUS_INVALID);
    CHECK(irqbus_use_spare_interrupt(-2) == IRQBUS_INVALID); // the kernel owns PendSV
    CHECK(irqbus_use_spare_interrupt(400) == IRQBUS_INVALID);
    CHECK_OK(irqbus_use_spare_interrupt(BOARD_SPARE_INTERRUPT));
    for (mode = TASK; mode <= INTERRUPT; mode++) {
        start_service();
        run_all_cases();
        CHECK_OK(irqbus_copier_stop(&bus));
    }
    run_case(a_bus_outlives_a_task_that_held_it);
    run_case(an_nmi_ends_idling);
    CHECK(irqbus_init(&bus, NULL, NULL) == IRQBUS_BUSY);
    print("All cases pass.\n");
    board_exit(0);
}

static void prepare(void)
{
    IRQBUS_DEFINE_STATIC(second_bus);
    set_up_bus();
    CHECK(receive_within(1) == IRQBUS_INVALID);
    start_service();
    CHECK(irqbus_copier_start(&bus) == IRQBUS_INVALID);
    CHECK(irqbus_copier_start(&second_bus) == IRQBUS_FULL);
    kernel_create(KERNEL_TASKS - 1, direct, DIRECTOR);
}

int main(void)
{
    kernel_start(prepare);
}
