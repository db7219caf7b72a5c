// Feeds the job its readings, and checks what each subscriber passes on against a model of a queue.
#include "job.h"

volatile uint32_t sensor;
volatile size_t runtime_size = SIZE;
sample *static_message;
uint32_t static_index;

static sample static_messages[STATIC_MESSAGES];

// Messages are numbered from 0. Every queue holds those from `oldest` up to `sent`.
static uint32_t sent;
static uint32_t oldest;
static unsigned lost;
static uint32_t uses;
static bool has_failed;

static uint32_t word_of(uint32_t number, int index)
{
    return (number + 1) * 0x9E3779B1U + (uint32_t)index;
}

void referee_next_reading(void)
{
    static_index = sent % STATIC_MESSAGES;
    static_message = &static_messages[static_index];
    sensor = word_of(sent, 0);
    for (int i = FILLED_WORDS; i < WORDS; i++) {
        static_message->words[i] = word_of(sent, i);
    }
    sent++;
    if (FULL && sent - oldest > DEPTH) {
        oldest++;
        lost++;
    }
}

void referee_start_round(void)
{
#if FULL
    while (sent - oldest < DEPTH) {
        referee_next_reading();
        job_handler();
        job_copy();
    }
#else
    has_failed |= oldest != sent;
#endif
}

// Callbacks take a burst message by message, and readers subscriber by subscriber.
static uint32_t place_in_burst(void)
{
    return READ == READ_CALLBACK ? uses / SUBSCRIBERS : uses % BURST;
}

void referee_use(const void *payload)
{
    const uint8_t *bytes = payload;
    uint32_t number = oldest + place_in_burst();
    for (int i = 0; i < SIZE; i++) {
        has_failed |= bytes[i] != (uint8_t)(word_of(number, i / 4) >> (i % 4 * 8));
    }
    if (++uses == SUBSCRIBERS * BURST) {
        uses = 0;
        lost = 0;
        oldest += BURST;
    }
}

void referee_use_with_info(int subscriber, const void *payload, const irqbus_info *info)
{
    has_failed |= subscriber != ANY_SUBSCRIBER && subscriber != (int)(uses / BURST);
    has_failed |= info->topic != TOPIC_SAMPLE || info->size != SIZE || info->lost != lost;
#ifdef IRQBUS_CLOCK
    has_failed |= info->time != word_of(oldest + place_in_burst(), 0);
#endif
    referee_use(payload);
}

bool referee_is_satisfied(void)
{
#if FULL
    for (uint32_t queued = sent - oldest; queued != 0; queued--) {
        job_read();
    }
#endif
    return !has_failed && oldest == sent && uses == 0;
}
