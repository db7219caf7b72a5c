"""The faults that mutants.py puts into the library: one for each ordering and each handshake.

An acquire, a release or a fence that only a weakly ordered core needs has none here, since both
checkers are sequentially consistent.
"""

from dataclasses import dataclass

QUEUE = "lib/include/irqbus/detail/queue.h"
SHARED = "lib/include/irqbus/detail/shared.h"
TALLY = "lib/include/irqbus/detail/tally.h"
SEND = "bus/include/irqbus/detail/send.h"
RING = "bus/include/irqbus/detail/ring.h"
RELEASE = "bus/include/irqbus/detail/release.h"
FAN_OUT = "copier/include/irqbus/detail/fan_out.h"
PUT = "copier/include/irqbus/detail/put.h"
TAKE_BACK = "copier/include/irqbus/detail/take_back.h"
OLDEST = "copier/drop_oldest.c"
PACKED_OLDEST = "copier/packed_oldest.c"
TWO_COPIES = "bus/include/irqbus/detail/two_copies.h"
SNAPSHOT = "copier/snapshot.c"
CALLBACK = "copier/callback.c"
RETAINED = "copier/retained.c"


@dataclass(frozen=True)
class Fault:
    name: str
    file: str
    right: str  # white space does not count
    wrong: str
    scenarios: str  # the prefix of those that must catch it
    build: str = "claim"  # a key of mutants.BUILDS


def swapped(name: str, file: str, first: str, second: str, scenarios: str,
            build: str = "claim") -> Fault:
    return Fault(name, file, f"{first} {second}", f"{second} {first}", scenarios, build)


def early(name: str, file: str, first: str, second: str, scenarios: str,
          build: str = "claim") -> Fault:
    """Does `second`, which comes later, before `first` as well."""
    return Fault(name, file, first, f"{second} {first}", scenarios, build)


INPUT_QUEUE = [
    Fault("no follow", QUEUE, "last = irqbus_follow(last);", "", "queue/writers"),
    Fault("no writer mark", QUEUE, "IRQBUS_RELEASE(queue->writer, node);", "", "queue/reader"),
    Fault("mark cleared, not restored", QUEUE, "IRQBUS_STORE(queue->writer, outer);",
          "(void)outer; IRQBUS_STORE(queue->writer, NULL);", "queue/reader"),
    swapped("sentinel's stores swapped", QUEUE, "IRQBUS_STORE(queue->sentinel.next, NULL);",
            "IRQBUS_STORE(queue->tail, &queue->sentinel);", "queue/writers-over-recycling"),
    swapped("level's stores swapped", "lib/queue_levels.c",
            "IRQBUS_RELEASE(queue->level_node[level], node);",
            "IRQBUS_STORE(queue->level_queue[level], queue);", "queue/writers", "levels"),
    Fault("reader passes the tail", "lib/queue_levels.c",
          "node == IRQBUS_LOAD(queue->tail) ||", "", "queue/re", "levels"),
    Fault("order not restored", "copier/sorter.c", "last != &front && is_before(node, last)", "0",
          "bus/publishers", "levels"),
    Fault("missing link not waited for", "lib/queue_atomic.c", "if (!older) {", "if (0) {",
          "parallel/publisher-and", "atomic"),
]

PUBLISHING = [
    Fault("no publisher lock", SEND, "IRQBUS_SWAP(limit, publisher->limit, 0);",
          "limit = publisher->limit;", "misuse/one-publisher"),
    Fault("no locks at all", SHARED, "IRQBUS_STORE(*lock, 1);", "", "misuse/copier"),
    Fault("refusals counted with ++", "bus/publisher.c",
          "(void)irqbus_tally_add(&publisher->refused, 1);",
          "irqbus_increment(&publisher->refused.total);", "misuse/bad-topic"),
    Fault("tally not diverted", TALLY, "IRQBUS_RELEASE(tally->target, &diverted);", "",
          "misuse/bad-topic"),
    swapped("tally read before it is sent back", TALLY,
            "IRQBUS_STORE(tally->target, target);", "IRQBUS_ACQUIRE(amount, diverted);",
            "misuse/bad-topic"),
    early("envelope freed before the copies", "copier/copier.c",
          "copy_to_all(subscriber, tag, irqbus_envelope_payload(envelope));",
          "IRQBUS_RELEASE(envelope->tag, 0);", "bus/full-publisher-over"),
    early("bus open before it is set up", "bus/init.c", "bus->wake = wake;",
          "IRQBUS_RELEASE(bus->layout, &irqbus_layout); (void)IRQBUS_LOAD(bus->layout);",
          "bus/publisher-over-init"),
    Fault("post takes no second look", "bus/message.c", "is_ours = is_free(message);",
          "is_ours = true;", "misuse/post"),
    Fault("post gives up under its lock", "bus/message.c", "irqbus_unlock(&message->lock);",
          "irqbus_unlock(&message->lock); if (!is_ours) { return false; }", "done/"),
    early("hook read after the message is free", RELEASE, "irqbus_hook *done = message->done;",
          "IRQBUS_RELEASE(message->envelope.tag, 0); (void)IRQBUS_LOAD(message->envelope.tag);",
          "done/owner"),
]

READER_QUEUE = [
    Fault("slot handed over before the copy", FAN_OUT, "irqbus_copy_blocks(payload, from, end);",
          "IRQBUS_RELEASE(subscriber->copier.written, subscriber->copier.written + 1);"
          "irqbus_copy_blocks(payload, from, end); subscriber->copier.written--;",
          "reader/empty/over"),
    early("slot freed before the copy", RING, "irqbus_copy(buffer, header.payload, size);",
          "irqbus_free_slot(subscriber, end);", "reader/"),
    early("slot freed before it is left", RING, "subscriber->reader.read = slot->as.next;",
          "irqbus_free_slot(subscriber, end);", "reader/"),
    swapped("marked slot freed before the copy", "bus/reader.c",
            "irqbus_copy(buffer, view.payload, view.size);",
            "irqbus_leave_slot(subscriber, IRQBUS_LOAD(subscriber->reader.consumed) + 1);",
            "reader/"),
    swapped("owner told before the slot is free", "copier/posted.c",
            "irqbus_free_slot(subscriber, end);", "irqbus_release(message, 1);",
            "pair/done-frees-reader"),
    Fault("stale count not capped", "bus/reader.c", "IRQBUS_SMALLER(end - consumed, slots)",
          "end - consumed", "bus/count-under"),
    Fault("count ignores a drop", "bus/reader.c", "if (irqbus_is_before(end, consumed)) {",
          "if (0) {", "oldest/"),
    Fault("discard counts once", "bus/reader.c", "count - 1, &end));", "count - 1, &end) && 0);",
          "pair/part-full/oldest/polled/discard"),
    Fault("high water counted late", PUT, "const unsigned unread = irqbus_unread(subscriber) + 1;",
          "IRQBUS_RELEASE(copier->written, copier->written + 1);"
          "const unsigned unread = irqbus_unread(subscriber); copier->written--;",
          "reader/empty/over", "stats"),
    Fault("second reader let in", RING, "return irqbus_try_lock(&subscriber->reader.lock);",
          "return true;", "pair/full/newest/polled/receive", "stats"),
    Fault("loss not reported", RING, "subscriber->capacity = 0;", "", "reader/newest"),
    Fault("barrier removed", "lib/include/irqbus/detail/compiler.h",
          '__asm__ volatile("" ::: "memory")', "((void)0)", "done/owner", "machine code"),
]

FULL_QUEUE = [
    Fault("hold takes no second look", RING, "IRQBUS_LIKELY(irqbus_is_written(subscriber, *end))",
          "1", "parallel/", "atomic"),
    Fault("failed hold takes no last look", RING, "is_there = irqbus_is_written(subscriber, *end))",
          "is_there = false)", "reader/empty-mailbox"),
    Fault("failed hold not undone", RING, "IRQBUS_RELEASE(subscriber->reader.held, held);", "",
          "parallel/", "atomic"),
    Fault("drop not announced", TAKE_BACK, "IRQBUS_RELEASE(subscriber->copier.written, "
          "IRQBUS_LOAD(subscriber->reader.consumed) - 1);", "", "reader/"),
    swapped("drop's loads swapped", TAKE_BACK,
            "IRQBUS_ACQUIRE(counts.held, subscriber->reader.held);",
            "IRQBUS_ACQUIRE(counts.consumed, subscriber->reader.consumed);", "parallel/"),
    Fault("holds ignored", TAKE_BACK,
          "IRQBUS_ACQUIRE(counts.consumed, subscriber->reader.consumed);",
          "counts.held = counts.consumed = IRQBUS_LOAD(subscriber->reader.consumed);",
          "reader/history-peeked/under"),
    Fault("room made meanwhile not seen", OLDEST,
          "unread < config->depth ||", "", "pair/full/oldest/polled/run+"),
    Fault("earlier losses not passed on", TAKE_BACK, "irqbus_slot_lost(slot) + 1;", "1;",
          "reader/"),
    Fault("no wake after a drop without a put", OLDEST, "irqbus_wake_reader(subscriber);", "",
          "parallel/spare", "atomic"),
    Fault("evicted owner told in a change", TAKE_BACK, "&& !bus->retention.is_giving", "",
          "pair/retained-full/oldest"),
    Fault("back-pressure takes no second look", "copier/lossless.c",
          "IRQBUS_FENCE(); if (irqbus_overflows(subscriber, envelope)) {", "if (1) {",
          "reader/lossless"),
    Fault("no wake after back-pressure", "copier/lossless.c", "irqbus_wake_copier(bus);", "",
          "reader/lossless"),
    swapped("reader looks before it makes room", RING,
            "IRQBUS_RELEASE(subscriber->reader.consumed, end);", "irqbus_end_read(subscriber);",
            "reader/lossless"),
]

WAKING = [
    Fault("turned-away copier forgotten", "bus/wake.c", "irqbus_signal(&bus->missed, 1);", "",
          "sleep"),
    Fault("turned-away copier takes no second look", "bus/wake.c", "has_work = !is_locked;",
          "has_work = false;", "parallel/", "atomic"),
    Fault("holder looks before it unlocks", "bus/wake.c",
          "irqbus_unlock(&bus->lock); IRQBUS_FENCE(); has_work |= IRQBUS_LOAD(bus->missed) != 0;",
          "has_work |= IRQBUS_LOAD(bus->missed) != 0; irqbus_unlock(&bus->lock);", "sleep"),
    Fault("no wake after a change", "bus/change.c",
          "irqbus_unlock_bus(bus, IRQBUS_EXIT_UNFINISHED)",
          "irqbus_unlock_bus(bus, IRQBUS_EXIT_IDLE)", "lossless/leaving"),
    Fault("no wake for a value that was put off", "bus/wake.c", "bus->retention.catch_up ||", "",
          "pair/retained-full/oldest/sleeping/run+"),
    Fault("bus that waits for a callback not woken", CALLBACK, "irqbus_wake_copier(waiting);", "",
          "parallel/callback", "atomic"),
    Fault("bus that waits takes no second look", CALLBACK,
          "IRQBUS_FENCE(); IRQBUS_ACQUIRE(running, other->call.subscriber);", "",
          "parallel/callback", "atomic"),
]

CHANGES = [
    Fault("any context counts as the callback", "bus/change.c",
          "IRQBUS_LOAD(bus->call.open_to) == (uintptr_t)IRQBUS_CONTEXT_ID()", "1",
          "callback/removed-by"),
    Fault("permit not taken back", CALLBACK, "take_permit_back(bus);", "",
          "pair/empty/callback-one-context/polled/run+"),
    Fault("permit not taken for a change", "bus/change.c",
          "IRQBUS_SWAP(permit, bus->call.open_to, 0);", "permit = bus->call.open_to;",
          "pair/leaves/callback-one-context/polled/run+"),
    Fault("subscriber read after changes are let in", CALLBACK,
          "callback(context, payload, &info);",
          "(void)IRQBUS_LOAD(bus->lock); subscriber->config->callback(context, payload, &info);",
          "pair/empty/callback-one-context/polled/run+"),
    Fault("moved callback entered twice", CALLBACK, "return state->left != NULL;", "return false;",
          "parallel/callback", "atomic"),
    Fault("move before the lock not seen", "bus/change.c",
          "change->own_lock = &subscriber->lock; IRQBUS_ACQUIRE(home, subscriber->bus);",
          "change->own_lock = &subscriber->lock;", "misuse/second-registration"),
    Fault("unregistered subscriber not locked", "bus/change.c",
          "if (!irqbus_try_lock(&subscriber->lock)) {", "if (0) {", "misuse/second-registration"),
    early("subscriber let go before it is unlinked", "bus/subscriber.c",
          "*change->link = subscriber->next;",
          "IRQBUS_RELEASE(subscriber->bus, NULL); (void)IRQBUS_LOAD(subscriber->bus);",
          "pair/empty/newest/polled/unregister+"),
    Fault("wanted topics cleared first", "bus/change.c", "unsigned wanted = 0;",
          "unsigned wanted = 0; IRQBUS_STORE(bus->wanted.words[i], 0);", "wanted/"),
    Fault("cursor not corrected", "bus/subscriber.c", "bus->progress.cursor = subscriber->next;",
          "", "pair/frees-neighbour"),
    Fault("message part way comes to a newcomer", "bus/subscriber.c",
          "irqbus_skip(bus, subscriber);", "", "pair/rejoins"),
    Fault("retained value sent twice to a queue", RETAINED,
          "is_on_its_way || subscriber->mark", "subscriber->mark",
          "pair/retained-behind"),
    Fault("retained value sent twice to a callback", RETAINED,
          "if (topic_on_its_way(bus, subscriber) == retained->topic) {", "if (0) {",
          "pair/retained-behind-neighbour/callback"),
    Fault("callback gets the value that it handles", RETAINED,
          "given_up && irqbus_topic_in(given_up, retained->topic)", "0", "pair/rejoins"),
    Fault("list not walked anew after a callback", RETAINED,
          "subscriber = bus->subscribers; is_done = true;", "", "pair/frees-itself"),
]

PACKED = [
    Fault("packed slot reused once the reader has moved on", "copier/packed.c",
          "irqbus_packed_oldest(subscriber, consumed), write", "subscriber->reader.read, write",
          "reader/packed"),
    Fault("packed holds ignored", PACKED_OLDEST,
          "IRQBUS_SMALLER(counts.held - counts.consumed, unread)", "0", "reader/packed-oldest"),
    Fault("no wake after a packed drop without a put", PACKED_OLDEST,
          "irqbus_wake_reader(subscriber);", "", "reader/packed-no-room"),
]

STATES = [
    Fault("state not locked", TWO_COPIES, "!irqbus_try_lock(&state->lock)", "0", "state/writers"),
    early("state counted before its value is whole", TWO_COPIES,
          "irqbus_store_words(copy + 1, data, size);", "IRQBUS_RELEASE(state->version, version);",
          "state/get-over-set"),
    Fault("state's get takes no second look", TWO_COPIES, "latest != *version", "0",
          "state/get-under"),
    swapped("state looks for the copier before it counts", TWO_COPIES,
            "IRQBUS_RELEASE(state->version, version); IRQBUS_FENCE();",
            "irqbus_flag is_queued; IRQBUS_ACQUIRE(is_queued, state->is_queued);",
            "state/copier-over-set"),
    swapped("state counts as queued during its snapshot", SNAPSHOT,
            "IRQBUS_RELEASE(state->is_queued, 0); IRQBUS_FENCE();",
            "irqbus_envelope *snapshot = irqbus_offset(config->snapshot, 0); irqbus_info info; "
            "unsigned version; if (irqbus_read_state(state, irqbus_envelope_payload(snapshot), 0, "
            "config->max_size, &info, &version) != IRQBUS_OK || version == state->delivered) { "
            "return true; }", "state/copier-under-set"),
    Fault("state's value delivered twice", SNAPSHOT, "version == state->delivered", "0",
          "state/copier-under-set"),
    Fault("state's reader notes an older count", "bus/state.c", "info, &version);",
          "info, &(unsigned){0});", "state/get-if-new"),
    Fault("state forgets a busy request", "bus/state.c",
          "irqbus_signal(&state->is_asked_again, 1);", "", "state/request"),
    Fault("state's busy request takes no second look", "bus/state.c", "irqbus_repeat_set(state);",
          "", "parallel/state-request", "atomic"),
]

FAULTS = [*INPUT_QUEUE, *PUBLISHING, *READER_QUEUE, *FULL_QUEUE, *WAKING, *CHANGES, *PACKED,
          *STATES]
