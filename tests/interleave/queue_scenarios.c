// The bare queue.
#include "referee.h"
#include "scenario.h"

static void enqueue_item(unsigned queue, queue_item *item)
{
    unsigned id = send_begins();
    item = item ? item : &w.items[id];
    item->id = id;
    item->is_outside = false;
    bool accepted = irqbus_queue_enqueue(&w.queues[queue], &item->node);
    send_ends(id, queue, accepted ? IRQBUS_OK : IRQBUS_TOO_DEEP);
}

static queue_item *dequeue_item(unsigned queue)
{
    queue_item *item = (queue_item *)irqbus_queue_dequeue(&w.queues[queue]);
    if (item) {
        item->is_outside = true;
        expect(item->node.next == NULL, "a node left with a link");
        got_id(queue, item->id, 0);
    }
    return item;
}

static void write(void)
{
    enqueue_item(0, NULL);
}

static void write_other(void)
{
    enqueue_item(1, NULL);
}

static void read_twice(void)
{
    dequeue_item(0);
    dequeue_item(0);
}

static void read_with_status(void)
{
    unsigned waiting = accepted_unread(0);
    irqbus_status status = irqbus_queue_status(&w.queues[0]);
    expect(status != IRQBUS_EMPTY || waiting == 0, "empty, though a node is waiting");
    expect(status != IRQBUS_STALLED || irqbus_queue_may_have_writer(&w.queues[0]),
           "stalled by nobody");
    expect(dequeue_item(0) || status != IRQBUS_OK || IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC,
           "ready, but nothing came");
}

static void read_and_reuse(void)
{
    queue_item *item = dequeue_item(0);
    if (item) {
        enqueue_item(0, item);
    }
}

static void look(void)
{
    unsigned at_least = accepted_unread(0);
    size_t count = irqbus_queue_count(&w.queues[0]);
    expect(count >= at_least && count <= begun_unread(0), "the count is wrong");
    irqbus_node *oldest = irqbus_queue_peek(&w.queues[0], 0);
    expect(oldest == (irqbus_node *)dequeue_item(0), "peek and dequeue disagree");
}

static void check(void)
{
    expect(irqbus_queue_check(&w.queues[0]) == IRQBUS_FAULT_NONE, "a sound queue failed its check");
}

static void start_empty(void)
{
    irqbus_queue_init(&w.queues[0]);
    irqbus_queue_init(&w.queues[1]);
}

static void start_with_one(void)
{
    start_empty();
    write();
}

// Under LEVELS the sentinel is now behind a node.
static void start_part_read(void)
{
    start_with_one();
    write();
    dequeue_item(0);
}

static void drain_in_any_order(void)
{
    check();
    for (unsigned queue = 0; queue < 2; queue++) {
        while (!w.books.failure && dequeue_item(queue)) {
        }
        expect(irqbus_queue_status(&w.queues[queue]) == IRQBUS_EMPTY, "the queue stays stalled");
        expect(w.books.readers[queue].count == w.books.accepted_at[queue],
               "guarantee 3: a node is lost, or in the wrong queue");
    }
    check();
}

static void drain(void)
{
    drain_in_any_order();
    if (IRQBUS_QUEUE != IRQBUS_QUEUE_LEVELS) {
        judge_order(0);
        judge_order(1);
    }
}

// Ids are given as sends begin, so the main routine's A is 0 unless an interrupt came first.
static void drain_and_spot_acb(void)
{
    drain_in_any_order();
    const unsigned char *ids = w.books.readers[0].ids;
    expect(w.books.readers[0].count != 3 || ids[0] != 0 || ids[1] != 2 || ids[2] != 1,
           "the reader got A, C, B");
}

const scenario queue_scenarios[] = {
    {"queue/writers",
     start_empty,
     write,
     {AT(1, write), AT(2, write), AT(3, write), AT(4, write)},
     drain},
    {"queue/handler-order", start_empty, write, {AT(1, write)}, drain_and_spot_acb},
    {"queue/writers-over-recycling",
     start_with_one,
     read_twice,
     {AT(1, write), AT(2, write), AT(3, write)},
     drain},
    {"queue/writers-over-dequeue",
     start_part_read,
     read_with_status,
     {AT(1, write), AT(2, write), AT(3, write)},
     drain},
    {"queue/writers-over-peek-and-count",
     start_part_read,
     look,
     {AT(1, write), AT(2, write)},
     drain},
    {"queue/reader-over-writers",
     start_with_one,
     write,
     {AT(1, write), AT(2, write), AT(3, read_twice)},
     drain},
    {"queue/reader-between-writers",
     start_empty,
     write,
     {AT(1, write), AT(2, read_with_status), AT(3, write)},
     drain},
    {"queue/two-queues",
     start_empty,
     write,
     {AT(1, write_other), AT(2, write), AT(3, write_other)},
     drain},
    {"queue/reuse-under-writers",
     start_with_one,
     read_and_reuse,
     {AT(1, write), AT(2, write)},
     drain},
    {"queue/reuse-over-writers",
     start_with_one,
     write,
     {AT(1, write), AT(2, read_and_reuse)},
     drain},
    {"queue/check-between-writers", start_part_read, write, {AT(1, check), AT(2, write)}, drain},
    {0},
};
