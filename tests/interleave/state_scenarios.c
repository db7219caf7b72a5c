// Sets, gets and the copier at one state, with each above the others and as two threads.
#include "steps.h"

static void start_with(size_t max_size)
{
    start_bus(SLEEPING | WITNESS_CALLBACK);
    allow(IRQBUS_BUSY);
    expect_ok(irqbus_state_init(&w.state, &w.bus, TOPIC, max_size, w.state_storage,
                                sizeof w.state_storage));
}

// A size that the compiler knows is copied by other code.
static void set(void)
{
    payload bytes;
    const unsigned id = send_begins();
    fill(&bytes, id);
    send_ends(id, STATE,
              w.books.mixes_sizes ? irqbus_state_set(&w.state, &bytes, payload_size(id))
                                  : irqbus_state_set(&w.state, &bytes, sizeof bytes));
}

static void set_twice(void)
{
    set();
    set();
}

static void get(void)
{
    payload bytes;
    irqbus_info info;
    const id_set before = *(volatile id_set *)&w.books.accepted;
    const irqbus_status status = irqbus_state_get(&w.state, &bytes, sizeof bytes, &info);
    expect(status == IRQBUS_OK || (status == IRQBUS_EMPTY && before == 0), "a get failed");
    if (status == IRQBUS_OK) {
        got_value(before, &bytes, &info);
    }
}

// Only beside one writer, whose n-th set then has the id n - 1.
static void get_if_new(void)
{
    payload bytes;
    irqbus_info info;
    unsigned seen = 1;
    const id_set before = *(volatile id_set *)&w.books.accepted;
    if (irqbus_state_get_if_new(&w.state, &seen, &bytes, sizeof bytes, &info) == IRQBUS_OK) {
        got_value(before, &bytes, &info);
        expect((bytes.words[0] & 0xFF) + 1 == seen && info.lost == seen - 2,
               "the count of the sets is not that of the value");
    } else {
        expect(before == 1, "a new value was missed");
    }
}

static void start_unset(void)
{
    start_with(sizeof(payload));
}

static void start_queued(void)
{
    start_unset();
    set();
}

static void start_mixed(void)
{
    start_unset();
    w.books.mixes_sizes = true;
    set();
}

static void start_newer(void)
{
    start_mixed();
    set();
}

static void start_held_up(void)
{
    start_mixed();
    add_reader(FIRST, 1, IRQBUS_LOSSLESS);
    copy_all();
    set();
    copy_all();
}

static void read_and_copy(void)
{
    receive_first();
    copy_all();
}

static void finish_state(void)
{
    settle();
    const reader_record *witness = &w.books.readers[WITNESS];
    const irqbus_state_stats stats = irqbus_state_get_stats(&w.state);
    expect(!(w.books.values_got & ~w.books.accepted), "a get gave a value that was refused");
    w.books.values_got = 0;
    get();
    expect(w.books.values_got == (id_set)1
                                     << witness->ids[witness->count - (witness->count != 0)] &&
               witness->got & w.books.values_got,
           "the subscribers did not end up with the last value");
    expect(stats.accepted == w.books.accepted_at[STATE] &&
               stats.refused == w.books.refused_at[STATE] &&
               stats.merged == accepted_unread(WITNESS),
           "a state's statistics are wrong");
    w.books.accepted &= witness->got;
    finish_bus();
}

// A request's work is whatever was begun before the callback.
static void serve(void *context, const void *bytes, const irqbus_info *info)
{
    (void)context;
    (void)bytes;
    (void)info;
    w.books.callbacks = w.books.begun;
}

static void start_request(void)
{
    start_with(0);
    expect_ok(irqbus_unregister(&w.subscribers[WITNESS]));
    add_callback(WITNESS, serve);
}

static void ask(void)
{
    const unsigned id = send_begins();
    const irqbus_status status = irqbus_state_set(&w.state, NULL, 0);
    send_ends(id, STATE, status == IRQBUS_BUSY ? IRQBUS_OK : status);
}

static void copy_and_ask(void)
{
    copy_all();
    ask();
}

static void finish_request(void)
{
    settle();
    expect(w.books.callbacks == w.books.begun || w.books.refused_at[STATE] != 0,
           "a request for work was lost");
}

const scenario state_scenarios[] = {
    {"state/writers", start_unset, set, {AT(1, set), AT(2, get)}, finish_state},
    {"state/get-over-set", start_newer, set_twice, {AT(1, get)}, finish_state},
    {"state/get-under-set", start_queued, get, {AT(1, set_twice)}, finish_state},
    {"state/get-under-other-sizes", start_mixed, get, {AT(1, set)}, finish_state},
    {"state/get-if-new", start_newer, get_if_new, {AT(1, set)}, finish_state},
    {"state/copier-over-set", start_mixed, set, {AT(1, copy_all)}, finish_state},
    {"state/copier-under-set", start_mixed, copy_all, {AT(1, set)}, finish_state},
    {"state/held-up", start_held_up, read_and_copy, {AT(1, set)}, finish_state},
    {"state/request", start_request, ask, {AT(1, copy_and_ask)}, finish_request},
#ifdef IRQBUS_TRACE
    {"parallel/state-writers", start_unset, set, {AT(1, set)}, finish_state},
    {"parallel/state-reader", start_mixed, get, {AT(1, set_twice)}, finish_state},
    {"parallel/state-copier", start_mixed, copy_all, {AT(1, set_twice)}, finish_state},
    {"parallel/state-request", start_request, ask, {AT(1, copy_and_ask)}, finish_request},
#endif
    {0},
};
