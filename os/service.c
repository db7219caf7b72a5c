// The copier as a service: in a task, in the spare interrupt, or inside the waits of bare metal.
#include <irqbus/config.h>

#if IRQBUS_OS
#include <irqbus/detail/sleep.h>
#if IRQBUS_CORTEX_M
#include <irqbus/detail/cortex_m.h>
#endif

// Between two runs, other buses and changes of subscriptions get their turn.
enum { SERVICE_BUDGET = 16 };

// The scheduler lock guards the list. A handler that walks it sees each change as one store.
static irqbus *volatile started_buses;

// Both sides swap, so that a run sees whatever it was made due for, from any number of cores.
IRQBUS_INLINE irqbus_flag swap_due(irqbus *bus, irqbus_flag is_due)
{
    irqbus_flag was_due;
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    IRQBUS_SWAP(was_due, bus->os.is_due, is_due);
#else
    was_due = is_due || IRQBUS_LOAD(bus->os.is_due);
    if (was_due) {
        IRQBUS_RELEASE(bus->os.is_due, is_due);
        IRQBUS_BARRIER();
    }
#endif
    return was_due;
}

// The caller has locked the scheduler.
static irqbus_status list_bus(irqbus *bus, irqbus_service *wake)
{
    if (!bus || !irqbus_is_set_up(bus) || IRQBUS_LOAD(bus->os.wake) || irqbus_port_in_handler()) {
        return IRQBUS_INVALID;
    }
    bus->os.next = IRQBUS_LOAD(started_buses);
    IRQBUS_STORE(bus->os.wake, wake);
    IRQBUS_RELEASE(started_buses, bus);
    return IRQBUS_OK;
}

// Likewise.
static void unlist_bus(irqbus *bus)
{
    irqbus *volatile *link = &started_buses;
    while (*link != bus) {
        link = &(*link)->os.next;
    }
    IRQBUS_STORE(*link, bus->os.next);
    IRQBUS_STORE(bus->os.wake, NULL);
    bus->os.is_in_interrupt = false;
}

bool irqbus_is_started(const irqbus *bus)
{
    irqbus_port_lock_scheduler();
    const irqbus *each = IRQBUS_LOAD(started_buses);
    while (each && each != bus) {
        each = each->os.next;
    }
    irqbus_port_unlock_scheduler();
    return each != NULL;
}

// A count, so that a flood cannot keep the service from ending.
static void run_last_time(irqbus *bus)
{
    size_t waiting;
    if (irqbus_input_count(bus, &waiting) == IRQBUS_OK) {
        (void)irqbus_copier_run(bus, waiting);
    }
}

#if IRQBUS_CORTEX_M || !IRQBUS_HAS_TASKS
static irqbus_status start_without_task(irqbus *bus, irqbus_service *wake, bool is_in_interrupt)
{
    irqbus_port_lock_scheduler();
    const irqbus_status status = list_bus(bus, wake);
    if (status == IRQBUS_OK) {
        bus->os.is_in_interrupt = is_in_interrupt;
        wake(bus);
    }
    irqbus_port_unlock_scheduler();
    return status;
}
#endif

// ---- The spare interrupt

#if IRQBUS_CORTEX_M

// Storing `bit` there pends it.
static struct {
    volatile uint32_t *volatile address;
    uint32_t bit;
} spare;

#define HAS_SPARE_INTERRUPT() (spare.address != NULL)

// ThreadX idles inside PendSV, at the lowest priority, so there it has to be the one above.
static void set_low_priority(uint32_t exception)
{
    const uint32_t address = irqbus_priority_register(exception);
    const uint32_t shift = exception % 4 * 8;
    IRQBUS_REGISTER(address) |= 0xFFU << shift;
    if (IRQBUS_OS == IRQBUS_OS_THREADX) {
        // Clears the lowest bit that the chip has and that is not a subpriority.
        const uint32_t subpriority_bits = (IRQBUS_REGISTER(0xE000ED0CU) >> 8 & 7) + 1;
        const uint32_t bits = IRQBUS_REGISTER(address) >> shift & 0xFFU & 0xFFU << subpriority_bits;
        IRQBUS_REGISTER(address) &= ~((bits & (0U - bits)) << shift);
    }
}

irqbus_status irqbus_use_spare_interrupt(int number)
{
    enum { MOST_INTERRUPTS = IRQBUS_HAS_BASEPRI || __ARM_ARCH >= 8 ? 480 : 32 };
    const uint32_t exception = (uint32_t)number + IRQBUS_FIRST_INTERRUPT;
    const bool is_pend_sv = exception == IRQBUS_PEND_SV && !IRQBUS_HAS_TASKS;
    if (HAS_SPARE_INTERRUPT() || (!is_pend_sv && (uint32_t)number >= MOST_INTERRUPTS)) {
        return IRQBUS_INVALID;
    }
    set_low_priority(exception);
    uint32_t address = IRQBUS_ICSR;
    spare.bit = IRQBUS_ICSR_PEND_SV;
    if (!is_pend_sv) {
        const uint32_t enable = 0xE000E100U + (uint32_t)number / 32 * 4;
        spare.bit = 1U << (uint32_t)number % 32;
        IRQBUS_REGISTER(enable) = spare.bit;
        if (!(IRQBUS_REGISTER(enable) & spare.bit)) {
            return IRQBUS_INVALID; // the bit of an interrupt that the chip lacks stays zero
        }
        address = enable + 0x100;
    }
    IRQBUS_RELEASE(spare.address, &IRQBUS_REGISTER(address));
    return IRQBUS_OK;
}

IRQBUS_PUBLISH_CODE static void wake_in_interrupt(irqbus *bus)
{
    (void)swap_due(bus, 1);
    *spare.address = spare.bit;
}

void irqbus_spare_interrupt_handler(void)
{
    for (irqbus *bus = IRQBUS_LOAD(started_buses); bus; bus = bus->os.next) {
        if (!bus->os.is_in_interrupt) {
            if (IRQBUS_HAS_TASKS && IRQBUS_LOAD(bus->os.is_due)) {
                irqbus_wake_sleeper(&bus->os.sleeper);
            }
        } else if (swap_due(bus, 0)) {
            (void)irqbus_copy_messages(bus, SERVICE_BUDGET);
        }
    }
}

irqbus_status irqbus_copier_start_in_interrupt(irqbus *bus)
{
    return HAS_SPARE_INTERRUPT() ? start_without_task(bus, wake_in_interrupt, true)
                                 : IRQBUS_INVALID;
}

#else
#define HAS_SPARE_INTERRUPT() false
#endif

// ---- A task

#if IRQBUS_HAS_TASKS

typedef enum task_phase { TASK_SERVES, TASK_STOPS, TASK_HAS_ENDED } task_phase;

static struct copier_task {
    irqbus *bus; // null while the task is not in use
    volatile unsigned phase;
} copier_tasks[IRQBUS_COPIER_TASKS];

static IRQBUS_NOINLINE IRQBUS_PUBLISH_CODE void wake_sleeping_task(irqbus *bus)
{
    if (irqbus_port_may_wake()) {
        irqbus_wake_sleeper(&bus->os.sleeper);
#if IRQBUS_CORTEX_M
    } else if (HAS_SPARE_INTERRUPT()) {
        *spare.address = spare.bit;
#endif
    }
}

IRQBUS_PUBLISH_CODE static void wake_in_task(irqbus *bus)
{
    (void)swap_due(bus, 1);
    IRQBUS_FENCE();
    if (IRQBUS_LOAD(bus->os.sleeper.waiter)) {
        wake_sleeping_task(bus);
    }
}

// Without a spare interrupt, nothing can tell the task of a handler that may not call the kernel.
static void sleep_until_due(irqbus *bus)
{
    irqbus_sleep sleep;
    irqbus_begin_sleep(&sleep, irqbus_port_blockable_task());
    irqbus_announce(&sleep, &bus->os.sleeper);
    IRQBUS_FENCE();
    if (!IRQBUS_LOAD(bus->os.is_due)) {
        irqbus_block(&sleep, IRQBUS_POLL_MS == 0 || HAS_SPARE_INTERRUPT()
                                 ? IRQBUS_FOREVER
                                 : (uint32_t)irqbus_port_ticks(IRQBUS_POLL_MS));
    }
    irqbus_withdraw(&sleep, &bus->os.sleeper);
    irqbus_end_sleep(&sleep);
}

void irqbus_run_copier_task(unsigned index)
{
    struct copier_task *task = &copier_tasks[index];
    irqbus *bus = task->bus;
    while (IRQBUS_LOAD(task->phase) == TASK_SERVES) {
        if (swap_due(bus, 0)) {
            (void)irqbus_copier_run(bus, SERVICE_BUDGET);
        } else if (IRQBUS_LOAD(task->phase) == TASK_SERVES) {
            sleep_until_due(bus);
        }
    }
    IRQBUS_FENCE(); // so that it finds what was published before the stop
    run_last_time(bus);
    IRQBUS_RELEASE(task->phase, TASK_HAS_ENDED);
}

// The index of the task that serves this bus, or with null of a free one; else the number of tasks.
static unsigned find_copier_task(const irqbus *bus)
{
    unsigned index = 0;
    while (index != IRQBUS_COPIER_TASKS && copier_tasks[index].bus != bus) {
        index++;
    }
    return index;
}

static void free_copier_task(irqbus *bus, unsigned index)
{
    irqbus_port_lock_scheduler();
    unlist_bus(bus);
    if (index != IRQBUS_COPIER_TASKS) {
        copier_tasks[index].bus = NULL;
    }
    irqbus_port_unlock_scheduler();
}

irqbus_status irqbus_copier_start(irqbus *bus)
{
    irqbus_port_lock_scheduler();
    irqbus_status status = list_bus(bus, wake_in_task);
    if (status == IRQBUS_OK) {
        IRQBUS_FENCE(); // see irqbus_wake_copier()
        (void)swap_due(bus, 1);
        const unsigned index = find_copier_task(NULL);
        status = IRQBUS_FULL;
        if (index != IRQBUS_COPIER_TASKS) {
            copier_tasks[index].bus = bus;
            IRQBUS_STORE(copier_tasks[index].phase, TASK_SERVES);
            status = irqbus_port_create_task(index);
        }
        if (status != IRQBUS_OK) {
            free_copier_task(bus, index);
        }
    }
    irqbus_port_unlock_scheduler();
    return status;
}

// The caller has locked the scheduler.
static irqbus_status ask_task_to_stop(irqbus *bus, unsigned index)
{
    if (IRQBUS_LOAD(copier_tasks[index].phase) != TASK_SERVES) {
        return IRQBUS_BUSY;
    }
    IRQBUS_RELEASE(copier_tasks[index].phase, TASK_STOPS);
    wake_in_task(bus);
    return IRQBUS_OK;
}

static void await_end_of_task(irqbus *bus, unsigned index)
{
    unsigned phase;
    do {
        IRQBUS_ACQUIRE(phase, copier_tasks[index].phase);
    } while (phase != TASK_HAS_ENDED && irqbus_sleep_a_tick());
    irqbus_port_delete_task(index);
    free_copier_task(bus, index);
}

// ---- Inside the waits

#else

static void wake_in_wait(irqbus *bus)
{
    (void)swap_due(bus, 1);
    irqbus_port_wake(NULL);
}

void irqbus_run_due_copiers(void)
{
    for (irqbus *bus = IRQBUS_LOAD(started_buses); bus; bus = bus->os.next) {
        if (!bus->os.is_in_interrupt && swap_due(bus, 0)) {
            (void)irqbus_copy_messages(bus, SERVICE_BUDGET);
        }
    }
}

irqbus_status irqbus_copier_start(irqbus *bus)
{
#if IRQBUS_CORTEX_M
    if (HAS_SPARE_INTERRUPT()) {
        return irqbus_copier_start_in_interrupt(bus);
    }
#endif
    return start_without_task(bus, wake_in_wait, false);
}

#endif

irqbus_status irqbus_copier_stop(irqbus *bus)
{
    if (!bus || !irqbus_port_blockable_task() || irqbus_is_in_callback(bus)) {
        return IRQBUS_INVALID;
    }
    irqbus_port_lock_scheduler();
#if IRQBUS_HAS_TASKS
    const unsigned index = find_copier_task(bus);
    if (index != IRQBUS_COPIER_TASKS) {
        const irqbus_status status = ask_task_to_stop(bus, index);
        irqbus_port_unlock_scheduler();
        if (status == IRQBUS_OK) {
            await_end_of_task(bus, index);
        }
        return status;
    }
#endif
    const bool is_started = IRQBUS_LOAD(bus->os.wake) != NULL;
    if (is_started) {
        unlist_bus(bus);
    }
    irqbus_port_unlock_scheduler();
    if (is_started) {
        run_last_time(bus);
    }
    return is_started ? IRQBUS_OK : IRQBUS_INVALID;
}

#endif
