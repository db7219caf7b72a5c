// The calls that wait for a message or for room.
#include <irqbus/config.h>

#if IRQBUS_OS
#include <irqbus/detail/sleep.h>

// ---- Time

typedef struct wait_deadline {
    uint32_t timeout_ms; // until it is turned into ticks, which only a call that sleeps needs
    uint32_t mark;
    uint64_t ticks;
} wait_deadline;

// How long to sleep next, or 0 once the time is up.
static IRQBUS_NOINLINE uint32_t ticks_to_sleep(wait_deadline *deadline)
{
    if (deadline->timeout_ms != 0) {
        // One more, as the present tick is partly over.
        deadline->ticks = irqbus_port_ticks(deadline->timeout_ms) + 1;
        deadline->timeout_ms = 0;
        deadline->mark = 0;
        (void)irqbus_port_ticks_since(&deadline->mark);
    } else {
        const uint32_t passed = irqbus_port_ticks_since(&deadline->mark);
        deadline->ticks -= IRQBUS_SMALLER(deadline->ticks, passed);
    }
    return (uint32_t)IRQBUS_SMALLER(deadline->ticks, (uint64_t)INT32_MAX);
}

IRQBUS_INLINE uint32_t next_sleep(wait_deadline *deadline, uint32_t timeout_ms)
{
    return timeout_ms == IRQBUS_FOREVER || timeout_ms == 0 ? timeout_ms : ticks_to_sleep(deadline);
}

// False if the caller may not wait for that long.
IRQBUS_INLINE bool find_task(void **task, uint32_t timeout_ms)
{
    *task = irqbus_port_blockable_task();
#if IRQBUS_OS == IRQBUS_OS_BARE_METAL
    if (*task) {
        irqbus_run_due_copiers();
    }
#endif
    return *task || timeout_ms == 0;
}

// ---- Messages. A task keeps its readers' locks while it sleeps, which turns a second one away.

typedef struct reader_set {
    irqbus_subscriber *const *subscribers;
    size_t count;
} reader_set;

IRQBUS_INLINE void unlock_readers(reader_set readers)
{
    for (size_t i = 0; i < readers.count; i++) {
        irqbus_unlock_reader(readers.subscribers[i]);
    }
}

#if IRQBUS_HAS_USUAL_READER
static IRQBUS_NOINLINE bool lock_as_other_reader(irqbus_subscriber *subscriber, void *task)
{
    const bool is_locked = irqbus_lock_reader(subscriber);
    if (is_locked && !IRQBUS_LOAD(subscriber->reader.usual_task)) {
        IRQBUS_STORE(subscriber->reader.usual_task, task);
    }
    return is_locked;
}

// One task can do without the task lock: it raises a flag of its own, which turns the others away.
IRQBUS_INLINE bool lock_reader(irqbus_subscriber *subscriber, void *task)
{
    irqbus_reader_side *reader = &subscriber->reader;
    if (IRQBUS_UNLIKELY(!task || IRQBUS_LOAD(reader->usual_task) != task)) {
        return lock_as_other_reader(subscriber, task);
    }
    IRQBUS_STORE(reader->is_locking, 1);
    const bool is_free = !IRQBUS_LOAD(reader->lock);
    if (IRQBUS_LIKELY(is_free)) {
        IRQBUS_STORE(reader->lock, 1);
    }
    IRQBUS_STORE(reader->is_locking, 0);
    IRQBUS_BARRIER();
    return is_free;
}
#else
#define lock_reader(subscriber, task) ((void)(task), irqbus_lock_reader(subscriber))
#endif

IRQBUS_INLINE irqbus_status lock_readers(reader_set readers, void *task)
{
    for (size_t i = 0; i < readers.count; i++) {
        irqbus_subscriber *subscriber = readers.subscribers[i];
        const bool is_queue = subscriber && subscriber->config && subscriber->config->last;
        if (IRQBUS_UNLIKELY(!is_queue || !lock_reader(subscriber, task))) {
            unlock_readers((reader_set){readers.subscribers, i});
            return is_queue ? IRQBUS_BUSY : IRQBUS_INVALID;
        }
    }
    return IRQBUS_OK;
}

IRQBUS_INLINE bool has_message(const irqbus_subscriber *subscriber, unsigned n)
{
    return irqbus_is_written(subscriber, IRQBUS_LOAD(subscriber->reader.consumed) + n + 1);
}

// Cheaper than a hold that fails.
IRQBUS_INLINE bool is_plainly_empty(const irqbus_subscriber *subscriber)
{
    return IRQBUS_LOAD(subscriber->copier.written) == IRQBUS_LOAD(subscriber->reader.consumed);
}

IRQBUS_INLINE void end_reader_sleep(irqbus_sleep *sleep, reader_set readers)
{
    for (size_t i = 0; i < readers.count; i++) {
        irqbus_withdraw(sleep, &readers.subscribers[i]->sleeper);
    }
    irqbus_end_sleep(sleep);
}

#if IRQBUS_OS == IRQBUS_OS_POSIX
typedef struct cancellable_wait {
    irqbus_sleep *sleep;
    reader_set readers;
    irqbus_publisher *publisher;
} cancellable_wait;

static void cancel_wait(void *argument)
{
    const cancellable_wait *wait = argument;
    if (wait->publisher) {
        irqbus_withdraw(wait->sleep, &wait->publisher->os.sleeper);
    }
    end_reader_sleep(wait->sleep, wait->readers);
    unlock_readers(wait->readers);
    irqbus_forget_writer(wait->publisher);
}

#define ALLOW_CANCEL(its_sleep, ...)                            \
    cancellable_wait wait = {.sleep = &its_sleep, __VA_ARGS__}; \
    its_sleep.waiter.cancel = cancel_wait;                      \
    its_sleep.waiter.wait = &wait
#else
#define ALLOW_CANCEL(...) ((void)0)
#endif

IRQBUS_INLINE void sleep_for_message(reader_set readers, unsigned n, void *task, uint32_t ticks)
{
    irqbus_sleep sleep;
    irqbus_begin_sleep(&sleep, task);
    ALLOW_CANCEL(sleep, .readers = readers);
    for (size_t i = 0; i < readers.count; i++) {
        irqbus_announce(&sleep, &readers.subscribers[i]->sleeper);
    }
    IRQBUS_FENCE();
    bool is_ready = false;
    for (size_t i = 0; i < readers.count; i++) {
        is_ready |= has_message(readers.subscribers[i], n);
    }
    if (!is_ready) {
        irqbus_block(&sleep, ticks);
    }
    end_reader_sleep(&sleep, readers);
}

// After IRQBUS_OK the readers are locked, and the one at `*index` holds its n-th message.
IRQBUS_INLINE irqbus_status wait_for_message(reader_set readers, unsigned n, uint32_t timeout_ms,
                                             size_t *index, unsigned *end)
{
    void *task;
    irqbus_status status =
        find_task(&task, timeout_ms) ? lock_readers(readers, task) : IRQBUS_INVALID;
    if (IRQBUS_UNLIKELY(status != IRQBUS_OK)) {
        return status;
    }
    wait_deadline deadline;
    deadline.timeout_ms = timeout_ms;
    for (;;) {
        bool is_in_vain = true;
        for (size_t i = 0; i < readers.count; i++) {
            irqbus_subscriber *subscriber = readers.subscribers[i];
            if (!is_plainly_empty(subscriber) && irqbus_hold(subscriber, n, end)) {
                *index = i;
                return IRQBUS_OK;
            }
            is_in_vain &= irqbus_is_in_callback(IRQBUS_LOAD(subscriber->bus));
        }
        const uint32_t ticks = next_sleep(&deadline, timeout_ms);
        if (IRQBUS_UNLIKELY(ticks == 0 || is_in_vain)) {
            unlock_readers(readers);
            return ticks == 0 ? IRQBUS_TIMEOUT : IRQBUS_INVALID;
        }
        sleep_for_message(readers, n, task, ticks);
    }
}

irqbus_status irqbus_receive_wait(irqbus_subscriber *subscriber, void *buffer, size_t capacity,
                                  irqbus_info *info, uint32_t timeout_ms)
{
    if (IRQBUS_UNLIKELY(!buffer && capacity != 0)) {
        return IRQBUS_INVALID;
    }
    size_t index;
    unsigned end;
    irqbus_status status =
        wait_for_message((reader_set){&subscriber, 1}, 0, timeout_ms, &index, &end);
    return status == IRQBUS_OK ? irqbus_receive_held(subscriber, end, buffer, capacity, info)
                               : status;
}

irqbus_status irqbus_peek_wait(irqbus_subscriber *subscriber, size_t n, const void **payload,
                               irqbus_info *info, uint32_t timeout_ms)
{
    if (!payload) {
        return IRQBUS_INVALID;
    }
    *payload = NULL;
    const irqbus_config *config = subscriber ? subscriber->config : NULL;
    if (!config || n >= (config->packing ? IRQBUS_MAX_DEPTH : config->depth)) {
        return IRQBUS_INVALID;
    }
    size_t index;
    unsigned end;
    irqbus_status status =
        wait_for_message((reader_set){&subscriber, 1}, (unsigned)n, timeout_ms, &index, &end);
    if (status == IRQBUS_OK) {
        *payload = irqbus_peek_held(subscriber, n, info);
    }
    return status;
}

irqbus_status irqbus_receive_if_wait(irqbus_topic topic, size_t size, irqbus_subscriber *subscriber,
                                     void *buffer, irqbus_info *info, uint32_t timeout_ms)
{
    const void *payload;
    const irqbus_status status = irqbus_peek_wait(subscriber, 0, &payload, NULL, timeout_ms);
    return status == IRQBUS_OK ? irqbus_receive_if(topic, size, subscriber, buffer, info) : status;
}

irqbus_status irqbus_wait_any(irqbus_subscriber *const *subscribers, size_t count, size_t *index,
                              uint32_t timeout_ms)
{
    if (!subscribers || count == 0 || !index) {
        return IRQBUS_INVALID;
    }
    const reader_set readers = {subscribers, count};
    unsigned end;
    irqbus_status status = wait_for_message(readers, 0, timeout_ms, index, &end);
    if (status == IRQBUS_OK) {
        unlock_readers(readers);
    }
    return status;
}

void irqbus_forget_reader(irqbus_subscriber *subscriber)
{
    if (subscriber) {
        IRQBUS_STORE(subscriber->sleeper.waiter, NULL);
        irqbus_unlock_reader(subscriber);
    }
}

// ---- Room. An envelope does not name its publisher, so the bus lists those that wait.
//
// The scheduler lock guards the list. A copier in a handler does not take it, and sees each change
// as one store.

static void list_publisher(irqbus_publisher *publisher, const irqbus_envelope *awaited)
{
    irqbus_bus_os *os = &publisher->bus->os;
    irqbus_port_lock_scheduler();
    publisher->os.awaited = awaited;
    publisher->os.next = IRQBUS_LOAD(os->waiting);
    IRQBUS_RELEASE(os->waiting, publisher);
    irqbus_port_unlock_scheduler();
}

// Returns whether it was listed.
static bool unlist_publisher(irqbus_publisher *publisher)
{
    irqbus_port_lock_scheduler();
    irqbus_publisher *volatile *link = &publisher->bus->os.waiting;
    while (*link && *link != publisher) {
        link = &(*link)->os.next;
    }
    const bool was_listed = *link != NULL;
    if (was_listed) {
        IRQBUS_STORE(*link, publisher->os.next);
    }
    irqbus_port_unlock_scheduler();
    return was_listed;
}

void irqbus_wake_writer(irqbus *bus, const irqbus_envelope *freed)
{
    irqbus_port_lock_scheduler();
    for (irqbus_publisher *each = IRQBUS_LOAD(bus->os.waiting); each; each = each->os.next) {
        if (each->os.awaited == freed) {
            irqbus_wake_sleeper(&each->os.sleeper);
        }
    }
    irqbus_port_unlock_scheduler();
}

IRQBUS_INLINE bool is_queued(const irqbus_envelope *envelope)
{
    const unsigned tag = IRQBUS_LOAD(envelope->tag);
    return tag != 0 && irqbus_why_taken(tag) == IRQBUS_FULL;
}

static void sleep_for_room(irqbus_publisher *publisher, const irqbus_envelope *envelope, void *task,
                           uint32_t ticks)
{
    irqbus_sleep sleep;
    irqbus_begin_sleep(&sleep, task);
    ALLOW_CANCEL(sleep, .publisher = publisher);
    irqbus_announce(&sleep, &publisher->os.sleeper);
    IRQBUS_FENCE();
    if (is_queued(envelope)) {
        irqbus_block(&sleep, ticks);
    }
    irqbus_withdraw(&sleep, &publisher->os.sleeper);
    irqbus_end_sleep(&sleep);
}

// The caller holds the publisher.
static irqbus_status wait_for_slot(irqbus_publisher *publisher, void *task, uint32_t timeout_ms)
{
    const irqbus_envelope *envelope =
        irqbus_offset(publisher->envelopes, (size_t)publisher->position.offset);
    if (!is_queued(envelope)) {
        return IRQBUS_OK;
    }
    if (timeout_ms == 0 || irqbus_is_in_callback(publisher->bus)) {
        return timeout_ms == 0 ? IRQBUS_TIMEOUT : IRQBUS_INVALID;
    }
    wait_deadline deadline;
    deadline.timeout_ms = timeout_ms;
    list_publisher(publisher, envelope);
    uint32_t ticks = 1;
    while (is_queued(envelope) && (ticks = next_sleep(&deadline, timeout_ms)) != 0) {
        sleep_for_room(publisher, envelope, task, ticks);
    }
    (void)unlist_publisher(publisher);
    return ticks == 0 ? IRQBUS_TIMEOUT : IRQBUS_OK;
}

irqbus_status irqbus_publish_wait(irqbus_publisher *publisher, irqbus_topic topic, const void *data,
                                  size_t size, uint32_t timeout_ms)
{
    void *task;
    if (!publisher || !irqbus_is_publishable(topic, data, size) || !find_task(&task, timeout_ms)) {
        return irqbus_refuse(publisher, IRQBUS_INVALID);
    }
    unsigned limit;
    IRQBUS_SWAP(limit, publisher->limit, 0);
    if (limit == 0) {
        return irqbus_refuse(publisher, IRQBUS_BUSY);
    }
    publisher->os.limit = limit;
    irqbus *bus = publisher->bus;
    irqbus_status status =
        size < limit ? wait_for_slot(publisher, task, timeout_ms) : IRQBUS_TOO_BIG;
    if (status == IRQBUS_OK) {
        status = irqbus_fill_and_send(publisher, bus, &publisher->position, publisher->envelopes,
                                      topic, data, size);
    }
    IRQBUS_RELEASE(publisher->limit, limit);
    return irqbus_conclude(publisher, bus, status);
}

void irqbus_forget_writer(irqbus_publisher *publisher)
{
    if (publisher && publisher->bus && unlist_publisher(publisher)) {
        IRQBUS_STORE(publisher->os.sleeper.waiter, NULL);
        IRQBUS_RELEASE(publisher->limit, publisher->os.limit);
    }
}

#endif
