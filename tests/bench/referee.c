// Feeds the job its readings, and checks every byte that each subscriber passes on.
#include "job.h"

volatile uint32_t sensor;
sample long_messages[BURST];
sample *long_message;

static uint32_t readings;
static uint32_t good;
static uint32_t uses[BURST];

static uint32_t reading(uint32_t number)
{
    return (number + 1) * 0x9E3779B1U;
}

void job_next_reading(void)
{
    uses[readings % BURST] = 0;
    long_message = &long_messages[readings % BURST];
    sensor = reading(readings++);
    for (int i = FILLED_WORDS; i < WORDS; i++) {
        long_message->words[i] = sensor + (uint32_t)i;
    }
}

void job_use(const void *payload)
{
    const sample *message = payload;
    for (uint32_t k = 0; k < BURST; k++) {
        int i = 0;
        while (i < WORDS && message->words[i] == reading(readings - BURST + k) + (uint32_t)i) {
            i++;
        }
        if (i == WORDS && uses[k] < SUBSCRIBERS) {
            uses[k]++;
            good++;
            return;
        }
    }
    good += 0x10000000U;
}

uint32_t job_good_deliveries(void)
{
    return good;
}
