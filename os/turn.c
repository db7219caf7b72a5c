// Tasks take turns at a bus. Each takes a mutex before the bus's own lock, which handlers share and
// nobody can wait for. So a task finds that lock free, and lends its priority to the one before it.
#include <irqbus/config.h>

#if IRQBUS_OS
#include <irqbus/detail/sleep.h>

#if IRQBUS_HAS_TASKS

// The mutexes are not in the buses, since a kernel has to be told when one is freed or moved.
struct irqbus_turn {
    IRQBUS_OWN_LINE void *volatile owner;
    irqbus_turn *volatile wanted; // by that owner, from a callback
};

static irqbus_turn turns[IRQBUS_MUTEXES];

// Buses get the mutexes in rotation. One that is held is passed over, as its task may be deleted.
static irqbus_turn *assign_turn(irqbus *bus)
{
    static unsigned next;
    irqbus_port_lock_scheduler();
    irqbus_turn *turn = IRQBUS_LOAD(bus->os.turn);
    for (unsigned left = turn ? 0 : IRQBUS_MUTEXES; left != 0; left--) {
        turn = &turns[next];
        next = next + 1 == IRQBUS_MUTEXES ? 0 : next + 1;
        if (!IRQBUS_LOAD(turn->owner)) {
            break;
        }
    }
    IRQBUS_STORE(bus->os.turn, turn);
    irqbus_port_unlock_scheduler();
    return turn;
}

// Notes what the task wants at each mutex that it holds, and returns whether it holds any.
static bool mark_as_wanted(const void *task, irqbus_turn *wanted)
{
    bool holds_any = false;
    for (irqbus_turn *each = turns; each != turns + IRQBUS_MUTEXES; each++) {
        if (IRQBUS_LOAD(each->owner) == task) {
            IRQBUS_STORE(each->wanted, wanted);
            holds_any = true;
        }
    }
    return holds_any;
}

// Callbacks of two buses may each want the other's. Both note that first, so at least one sees it.
static bool would_deadlock(const void *task, const irqbus_turn *turn)
{
    IRQBUS_FENCE();
    for (unsigned left = IRQBUS_MUTEXES; turn && left != 0; left--) {
        if (IRQBUS_LOAD(turn->owner) == task) {
            return true;
        }
        turn = IRQBUS_LOAD(turn->wanted);
    }
    return false;
}

irqbus_turn *irqbus_take_turn(irqbus *bus)
{
    void *task = bus ? irqbus_port_blockable_task() : NULL;
    if (!task) {
        return NULL;
    }
    irqbus_turn *turn = IRQBUS_LOAD(bus->os.turn);
    if (!turn) {
        turn = assign_turn(bus);
    }
    if (IRQBUS_LOAD(turn->owner) == task) {
        return NULL;
    }
    const bool holds_others = mark_as_wanted(task, turn);
    const bool may_wait = !holds_others || !would_deadlock(task, turn);
    if (may_wait) {
        irqbus_port_lock_mutex((unsigned)(turn - turns));
        IRQBUS_STORE(turn->owner, task);
    }
    if (holds_others) {
        (void)mark_as_wanted(task, NULL);
    }
    return may_wait ? turn : NULL;
}

void irqbus_end_turn(irqbus_turn *turn)
{
    if (turn) {
        IRQBUS_STORE(turn->owner, NULL);
        irqbus_port_unlock_mutex((unsigned)(turn - turns));
    }
}

#endif

size_t irqbus_copier_run(irqbus *bus, size_t budget)
{
    if (!irqbus_port_may_wake()) {
        return 0;
    }
    irqbus_turn *turn = irqbus_take_turn(bus);
    const size_t handled = irqbus_copy_messages(bus, budget);
    irqbus_end_turn(turn);
    return handled;
}

#endif
