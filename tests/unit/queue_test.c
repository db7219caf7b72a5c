// The queue, from the inside.
#include "support.h"

enum { NODES = 5 };

static irqbus_queue queue = IRQBUS_QUEUE_INITIALIZER(queue);
static irqbus_node nodes[NODES];

static void enqueue_first(size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ck_assert(irqbus_queue_enqueue(&queue, &nodes[i]));
    }
}

#define assert_fault(fault) ck_assert_str_eq(irqbus_fault_name(irqbus_queue_check(&queue)), #fault)

START_TEST(nodes_leave_in_order_and_can_be_used_again)
{
    for (size_t count = 0; count <= NODES; count++) {
        enqueue_first(count);
        for (size_t i = 0; i < count; i++) {
            assert_ok(irqbus_queue_status(&queue));
            assert_fault(IRQBUS_FAULT_NONE);
            ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[i]);
        }
        ck_assert_ptr_null(irqbus_queue_dequeue(&queue));
        assert_status(irqbus_queue_status(&queue), IRQBUS_EMPTY);
    }
}
END_TEST

START_TEST(peek_and_count_skip_the_sentinel)
{
    enqueue_first(3);
    ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[0]);
    ck_assert(irqbus_queue_enqueue(&queue, &nodes[3])); // behind the recycled sentinel
    for (size_t n = 0; n < 3; n++) {
        ck_assert_ptr_eq(irqbus_queue_peek(&queue, n), &nodes[n + 1]);
        ck_assert_uint_eq(irqbus_queue_count(&queue), 3);
    }
    ck_assert_ptr_null(irqbus_queue_peek(&queue, 3));
    ck_assert_ptr_null(irqbus_queue_peek(&queue, SIZE_MAX));
}
END_TEST

START_TEST(a_node_passes_from_one_queue_to_another)
{
    irqbus_queue other;
    irqbus_queue_init(&other);
    enqueue_first(2);
    ck_assert(irqbus_queue_enqueue(&other, irqbus_queue_dequeue(&queue)));
    ck_assert_ptr_eq(irqbus_queue_dequeue(&other), &nodes[0]);
    ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[1]);
}
END_TEST

START_TEST(a_suspended_writer_is_a_stall_and_no_fault)
{
#if IRQBUS_QUEUE == IRQBUS_QUEUE_CLAIM
    queue.writer = &nodes[0];
#elif IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    queue.nesting = 1;
#else
    queue.tail = &nodes[0];
#endif
    assert_status(irqbus_queue_status(&queue), IRQBUS_STALLED);
    ck_assert_ptr_null(irqbus_queue_dequeue(&queue));
    assert_fault(IRQBUS_FAULT_NONE);
}
END_TEST

START_TEST(check_finds_a_sentinel_that_points_to_itself)
{
    queue.sentinel.next = &queue.sentinel;
    assert_fault(IRQBUS_FAULT_SENTINEL_LOOP);
}
END_TEST

START_TEST(check_finds_every_loop)
{
    enqueue_first(NODES);
    irqbus_node *end = &nodes[IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC ? 0 : NODES - 1];
    irqbus_node *sound = end->next;
    for (size_t i = 0; i < NODES; i++) {
        end->next = &nodes[i];
        assert_fault(IRQBUS_FAULT_LOOP);
    }
    end->next = sound;
    ck_assert_ptr_nonnull(irqbus_queue_dequeue(&queue));
    nodes[3].next = &nodes[2];
    assert_fault(IRQBUS_FAULT_LOOP);
}
END_TEST

#if IRQBUS_QUEUE != IRQBUS_QUEUE_ATOMIC
START_TEST(check_finds_a_lost_sentinel)
{
    enqueue_first(2);
    queue.head = &nodes[0];
    queue.sentinel.next = NULL;
    assert_fault(IRQBUS_FAULT_LOST_SENTINEL);
}
END_TEST
#else
START_TEST(a_stall_in_mid_chain_keeps_the_order)
{
    enqueue_first(4);
    nodes[1].next = NULL; // its writer has the tail, but has not yet linked
    ck_assert_ptr_null(irqbus_queue_dequeue(&queue));
    ck_assert_ptr_null(irqbus_queue_dequeue(&queue));
    assert_status(irqbus_queue_status(&queue), IRQBUS_STALLED);
    ck_assert(irqbus_queue_enqueue(&queue, &nodes[4]));

    nodes[1].next = &nodes[1];
    assert_fault(IRQBUS_FAULT_LOOP);
    nodes[1].next = &nodes[0];
    nodes[3].next = &nodes[2];
    assert_fault(IRQBUS_FAULT_LOOP);
    nodes[3].next = NULL;

    for (size_t n = 0; n < NODES; n++) {
        ck_assert_ptr_eq(irqbus_queue_peek(&queue, n), &nodes[n]);
    }
    for (size_t n = 0; n < NODES; n++) {
        ck_assert_uint_eq(irqbus_queue_count(&queue), NODES - n);
        ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[n]);
    }
}
END_TEST
#endif

START_TEST(check_finds_a_queue_without_nodes)
{
    queue.tail = NULL;
    assert_fault(IRQBUS_FAULT_NO_NODES);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    queue.tail = &queue.sentinel;
    queue.head = NULL;
    assert_fault(IRQBUS_FAULT_NO_NODES);
#endif
}
END_TEST

START_TEST(every_result_has_its_name)
{
    static const char *const statuses[] = {"IRQBUS_OK",      "IRQBUS_EMPTY",    "IRQBUS_FULL",
                                           "IRQBUS_TOO_BIG", "IRQBUS_BUSY",     "IRQBUS_INVALID",
                                           "IRQBUS_STALLED", "IRQBUS_TOO_DEEP", "unknown"};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        ck_assert_str_eq(irqbus_status_name((irqbus_status)i), statuses[i]);
    }
    ck_assert_str_eq(irqbus_status_name(IRQBUS_TIMEOUT), "IRQBUS_TIMEOUT");
    ck_assert_str_eq(irqbus_status_name((irqbus_status)10), "unknown");
    ck_assert_str_eq(irqbus_fault_name((irqbus_fault)7), "unknown");
}
END_TEST

#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS

START_TEST(check_finds_a_level_without_a_node_and_a_broken_chain)
{
    queue.level_queue[1] = &queue;
    assert_fault(IRQBUS_FAULT_LEVEL_WITHOUT_NODE);
    queue.level_queue[1] = NULL;
    enqueue_first(2);
    nodes[0].next = NULL;
    assert_fault(IRQBUS_FAULT_BROKEN_CHAIN);
}
END_TEST

START_TEST(a_full_level_table_loses_neither_node_nor_sentinel)
{
    enqueue_first(2);
    queue.nesting = IRQBUS_MAX_NESTING;
    ck_assert(!irqbus_queue_enqueue(&queue, &nodes[2]));
    ck_assert_ptr_null(irqbus_queue_dequeue(&queue));
    assert_status(irqbus_queue_status(&queue), IRQBUS_STALLED);
    queue.nesting = 0;
    assert_fault(IRQBUS_FAULT_NONE);
    ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[0]);
    ck_assert_ptr_eq(irqbus_queue_dequeue(&queue), &nodes[1]);
}
END_TEST

#endif

TCase *queue_tests(void)
{
    TCase *tests =
        CASE("queue", nodes_leave_in_order_and_can_be_used_again, peek_and_count_skip_the_sentinel,
             a_node_passes_from_one_queue_to_another, a_suspended_writer_is_a_stall_and_no_fault,
             check_finds_a_sentinel_that_points_to_itself, check_finds_every_loop,
             check_finds_a_queue_without_nodes, every_result_has_its_name);
#if IRQBUS_QUEUE == IRQBUS_QUEUE_ATOMIC
    tcase_add_test(tests, a_stall_in_mid_chain_keeps_the_order);
#else
    tcase_add_test(tests, check_finds_a_lost_sentinel);
#endif
#if IRQBUS_QUEUE == IRQBUS_QUEUE_LEVELS
    tcase_add_test(tests, check_finds_a_level_without_a_node_and_a_broken_chain);
    tcase_add_test(tests, a_full_level_table_loses_neither_node_nor_sentinel);
#endif
    return tests;
}
