// IRQBUS_QUEUE_ATOMIC under real threads, meant for ThreadSanitizer: every way to publish, every
// kind of subscriber, two copiers that collide, and registration under load. Everyone who waits is
// woken by a hook, so a lost wake-up hangs the test.
#include "support.h"

enum { PLAIN, LOANED, SHARED_A, SHARED_B, POSTED, LENT, WRITERS };
enum { NEWEST, OLDEST, MAILBOX, LOSSLESS, INLINE, READERS };
enum { EACH = 3000, TOTAL = WRITERS * EACH };

typedef struct numbered {
    unsigned sequence;
    unsigned inverse;
} numbered;

typedef struct account {
    irqbus_subscriber *subscriber;
    sem_t ready;
    unsigned next[WRITERS];
    unsigned received;
    unsigned lost;
} account;

static sem_t work;
static sem_t has_unread;
static sem_t returned[WRITERS];
static account accounts[READERS + 1];
static atomic_size_t copied;
static atomic_uint refusals[WRITERS];

static void enter(void *context, const void *payload, const irqbus_info *info)
{
    account *books = context;
    const numbered *got = payload;
    REQUIRE(got->inverse == ~got->sequence && got->sequence >= books->next[info->topic]);
    books->next[info->topic] = got->sequence + 1;
    books->received++;
    books->lost += info->lost;
}

static irqbus_callback enter_and_resubscribe;

IRQBUS_DEFINE(bus, give, &work);
IRQBUS_PUBLISHER_DEFINE(plain, bus, sizeof(numbered), 5);
IRQBUS_PUBLISHER_DEFINE(loaned, bus, sizeof(numbered), 3);
IRQBUS_SHARED_PUBLISHER_DEFINE(shared, bus, sizeof(numbered), 4, 2);
IRQBUS_RETAINED_DEFINE(last, PLAIN, sizeof(numbered));
IRQBUS_SUBSCRIBER_DEFINE(newest, sizeof(numbered), 3, IRQBUS_DROP_NEWEST, give,
                         &accounts[NEWEST].ready);
IRQBUS_SUBSCRIBER_DEFINE(oldest, sizeof(numbered), 3, IRQBUS_DROP_OLDEST, give,
                         &accounts[OLDEST].ready);
IRQBUS_SUBSCRIBER_DEFINE(mailbox, sizeof(numbered), 1, IRQBUS_DROP_OLDEST, give,
                         &accounts[MAILBOX].ready);
IRQBUS_SUBSCRIBER_DEFINE(lossless, sizeof(numbered), 7, IRQBUS_LOSSLESS, give,
                         &accounts[LOSSLESS].ready);
IRQBUS_SUBSCRIBER_DEFINE(discarding, sizeof(numbered), 3, IRQBUS_LOSSLESS, give, &has_unread);
IRQBUS_SUBSCRIBER_DEFINE(polled, sizeof(numbered), 5, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(visitor, sizeof(numbered), 2, IRQBUS_DROP_NEWEST);
IRQBUS_CALLBACK_DEFINE(called, enter_and_resubscribe, &accounts[READERS]);

static void enter_and_resubscribe(void *context, const void *payload, const irqbus_info *info)
{
    enter(context, payload, info);
    REQUIRE(irqbus_subscribe(&called, info->topic) == IRQBUS_OK);
}

static irqbus_status try_to_send(irqbus_topic way, const numbered *value)
{
    void *room = NULL;
    if (way == PLAIN) {
        return irqbus_publish(&plain, way, value, sizeof *value);
    }
    if (way != LOANED) {
        return irqbus_shared_publish(&shared, way, value, sizeof *value);
    }
    irqbus_status status = irqbus_loan(&loaned, &room);
    if (status != IRQBUS_OK) {
        return status;
    }
    *(numbered *)room = *value;
    return irqbus_commit(&loaned, way, sizeof *value);
}

static void *write_all(void *argument)
{
    irqbus_topic way = (irqbus_topic)((sem_t *)argument - returned);
    irqbus_message message;
    REQUIRE(irqbus_message_init(&message, give, argument) == IRQBUS_OK);
    for (unsigned i = 0; i < EACH; i++) {
        numbered value = {i, ~i};
        if (way >= POSTED) {
            REQUIRE(!(way == LENT ? irqbus_post_reference : irqbus_post)(&bus, &message, way,
                                                                         &value, sizeof value));
            sem_wait(argument);
            continue;
        }
        for (irqbus_status status; (status = try_to_send(way, &value)) != IRQBUS_OK;) {
            REQUIRE(status == IRQBUS_FULL);
            refusals[way]++;
            sched_yield();
        }
    }
    return NULL;
}

static void *copy_all(void *unused)
{
    while (copied < TOTAL) {
        sem_wait(&work);
        copied += irqbus_copier_run(&bus, 3);
    }
    sem_post(&work); // for the other copier
    return unused;
}

static bool read_one(account *books)
{
    numbered value;
    irqbus_info info;
    if (books->received % 3 == 0) {
        bool got = irqbus_receive(books->subscriber, &value, sizeof value, &info) == IRQBUS_OK;
        if (got) {
            enter(books, &value, &info);
        }
        return got;
    }
    REQUIRE(irqbus_count(books->subscriber) <= 7);
    irqbus_peek(books->subscriber, books->received % 2, NULL);
    const void *payload = irqbus_peek(books->subscriber, 0, &info);
    if (payload) {
        enter(books, payload, &info);
        REQUIRE(irqbus_consume(books->subscriber) == IRQBUS_OK);
    }
    return payload != NULL;
}

static void *read_all(void *argument)
{
    account *books = argument;
    while (copied < TOTAL) {
        if (!read_one(books)) {
            books->subscriber == &polled ? sched_yield() : sem_wait(&books->ready);
        }
    }
    return NULL;
}

static void *come_and_go(void *visits)
{
    REQUIRE(irqbus_subscribe_all(&visitor) == IRQBUS_OK);
    while (copied < TOTAL || *(unsigned *)visits == 0) {
        irqbus_fault fault = IRQBUS_FAULT_NONE;
        REQUIRE(irqbus_input_check(&bus, &fault) != IRQBUS_INVALID && fault == IRQBUS_FAULT_NONE);
        REQUIRE(irqbus_subscriber_get_stats(&lossless).lost == 0);
        if (irqbus_register(&bus, &visitor) == IRQBUS_OK) {
            do {
                sched_yield();
            } while (irqbus_unregister(&visitor) == IRQBUS_BUSY);
            REQUIRE(irqbus_discard(&visitor) == IRQBUS_OK && irqbus_count(&visitor) == 0);
            ++*(unsigned *)visits;
        }
        sched_yield();
    }
    return NULL;
}

// It takes references and holds the copier up, so a discard that forgot either would hang the test.
static void *discard_all(void *unused)
{
    while (copied < TOTAL) {
        sem_wait(&has_unread);
        REQUIRE(irqbus_discard(&discarding) == IRQBUS_OK);
    }
    return unused;
}

START_TEST(everything_at_once)
{
    irqbus_subscriber *const all[] = {&newest, &oldest, &mailbox, &lossless, &polled, &called};
    pthread_t readers[READERS];
    pthread_t others[WRITERS + 3];
    unsigned visits = 0;
    sem_init(&work, 0, 0);
    ck_assert(!irqbus_retain(&bus, &last));
    for (size_t i = 0; i <= READERS; i++) {
        accounts[i].subscriber = all[i];
        sem_init(&accounts[i].ready, 0, 0);
        ck_assert(!irqbus_register(&bus, all[i]) && !irqbus_subscribe_all(all[i]));
    }
    sem_init(&has_unread, 0, 0);
    ck_assert(!irqbus_register(&bus, &discarding) && !irqbus_subscribe_all(&discarding));
    const pthread_t discarder = start(discard_all, NULL);
    others[WRITERS] = start(come_and_go, &visits);
    others[WRITERS + 1] = start(copy_all, NULL);
    others[WRITERS + 2] = start(copy_all, NULL);
    for (size_t i = 0; i < READERS; i++) {
        readers[i] = start(read_all, &accounts[i]);
    }
    for (size_t i = 0; i < WRITERS; i++) {
        sem_init(&returned[i], 0, 0);
        others[i] = start(write_all, &returned[i]);
    }

    // The writer that lends waits for the last reads, which happen here.
    for (size_t i = WRITERS; i < WRITERS + 3; i++) {
        pthread_join(others[i], NULL);
    }
    sem_post(&has_unread);
    pthread_join(discarder, NULL);
    ck_assert(!irqbus_discard(&discarding) && irqbus_subscriber_get_stats(&discarding).lost == 0);
    for (size_t i = 0; i <= READERS; i++) {
        if (i < READERS) {
            sem_post(&accounts[i].ready);
            pthread_join(readers[i], NULL);
        }
        while (read_one(&accounts[i])) {
        }
        unsigned lost = irqbus_subscriber_get_stats(all[i]).lost;
        ck_assert_uint_eq(accounts[i].received + lost, TOTAL);
        ck_assert_uint_le(accounts[i].lost, lost);
    }
    for (size_t i = 0; i < WRITERS; i++) {
        pthread_join(others[i], NULL);
    }
    ck_assert(accounts[LOSSLESS].received == TOTAL && accounts[READERS].received == TOTAL);
    ck_assert_uint_eq(irqbus_publisher_get_stats(&plain).refused, refusals[PLAIN]);
    ck_assert_uint_eq(irqbus_shared_publisher_get_stats(&shared).refused,
                      refusals[SHARED_A] + refusals[SHARED_B]);
}
END_TEST

// Writers, the copier and a reader each write to cache lines of their own.
START_TEST(no_false_sharing)
{
#define LINE(field) ((uintptr_t) & (field) / IRQBUS_CACHE_LINE)
    ck_assert(LINE(bus.queue.tail) != LINE(bus.queue.head) &&
              LINE(bus.queue.tail) != LINE(bus.lock));
    ck_assert(LINE(bus.wake) != LINE(bus.lock) && LINE(bus.wake) != LINE(bus.progress.message));
    ck_assert(LINE(polled.copier.write) != LINE(polled.reader.read) &&
              LINE(polled.copier.lost) != LINE(polled.reader.read));
    ck_assert(LINE(polled.config) != LINE(polled.copier.write) &&
              LINE(polled.config) != LINE(polled.reader.read));
    ck_assert(_Alignof(irqbus_publisher) >= IRQBUS_CACHE_LINE);
}
END_TEST

void add_stress_tests(TCase *tests)
{
    tcase_add_test(tests, everything_at_once);
    tcase_add_test(tests, no_false_sharing);
}
