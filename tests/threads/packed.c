// A packed queue of each policy between the copier's thread and a reader that holds messages.
#include "support.h"

enum { MESSAGES = 20000, WORDS = 12 };

static atomic_bool is_over;
static unsigned next_expected;
static unsigned received;
static unsigned lent[WORDS];
static irqbus_subscriber subscriber;

IRQBUS_DEFINE_STATIC(bus);
IRQBUS_PUBLISHER_DEFINE_STATIC(publisher, bus, sizeof lent, 1);
IRQBUS_MESSAGE_DEFINE_STATIC(message);

static size_t words_for(unsigned number)
{
    return 1 + number * 7 % WORDS;
}

static void expect_whole(const unsigned *words, size_t size)
{
    REQUIRE(size == words_for(words[0]) * sizeof *words);
    for (size_t i = 1; i < words_for(words[0]); i++) {
        REQUIRE(words[i] == words[0]);
    }
}

static void *read_all(void *unused)
{
    for (;;) {
        const bool was_over = is_over;
        irqbus_info info;
        const unsigned *held = irqbus_peek(&subscriber, received % 3, &info);
        if (held) {
            sched_yield(); // so that the copier meets the hold
            expect_whole(held, info.size);
        }
        unsigned words[WORDS];
        if (irqbus_receive(&subscriber, words, sizeof words, &info) == IRQBUS_OK) {
            expect_whole(words, info.size);
            REQUIRE(words[0] == next_expected + info.lost);
            next_expected = words[0] + 1;
            received++;
        } else if (was_over) {
            return unused;
        } else {
            sched_yield();
        }
    }
}

static void send_and_copy(unsigned number)
{
    unsigned local[WORDS];
    const bool lends = number % 5 == 0 && irqbus_message_is_free(&message);
    unsigned *words = lends ? lent : local;
    const size_t size = words_for(number) * sizeof *words;
    for (size_t i = 0; i < words_for(number); i++) {
        words[i] = number;
    }
    REQUIRE((lends ? irqbus_post_reference(&bus, &message, 0, words, size)
                   : irqbus_publish(&publisher, 0, words, size)) == IRQBUS_OK);
    while (irqbus_copier_run(&bus, 1) == 0) {
        sched_yield();
    }
}

START_TEST(every_message_is_read_whole_or_counted_as_lost)
{
    enum { BYTES = 4 * IRQBUS_PACKED_SIZE(sizeof lent) };
    static _Alignas(IRQBUS_ALIGN) unsigned char storage[IRQBUS_PACKED_SUBSCRIBER_STORAGE(BYTES)];
    REQUIRE(!irqbus_packed_subscriber_init(&subscriber, sizeof lent, BYTES, (irqbus_policy)_i, NULL,
                                           NULL, storage, sizeof storage));
    REQUIRE(!irqbus_register(&bus, &subscriber) && !irqbus_subscribe(&subscriber, 0));
    pthread_t reader = start(read_all, NULL);
    for (unsigned number = 0; number < MESSAGES; number++) {
        send_and_copy(number);
        if (number % 16 == 0) {
            sched_yield();
        }
    }
    is_over = true;
    pthread_join(reader, NULL);
    const unsigned lost = irqbus_subscriber_get_stats(&subscriber).lost;
    REQUIRE(received + lost == MESSAGES && (lost == 0 || _i != IRQBUS_LOSSLESS));
    REQUIRE(irqbus_message_is_free(&message));
}
END_TEST

void add_packed_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_message_is_read_whole_or_counted_as_lost, 0,
                        IRQBUS_LOSSLESS + 1);
}
