// What count.c calls in an image. PAYLOAD, SUBSCRIBERS and EACH_SUBSCRIBER come from the build.
#ifndef JOB_H
#define JOB_H

#include <stdbool.h>
#include <stdint.h>

#ifndef PAYLOAD
#define PAYLOAD 16
#define BURST 1
#define SUBSCRIBERS 2
#define EACH_SUBSCRIBER(X) X(0) X(1)
#endif

#define DEPTH 16
#define WORDS (PAYLOAD / 4)

typedef struct sample {
    uint32_t words[WORDS ? WORDS : 1];
} sample;

extern volatile uint32_t sensor;

// The job under test.
bool job_setup(void);
void job_handler(void);
void job_main_loop(void);

// The referee, whose instructions are not counted.
void job_next_reading(void);
void job_use(const void *payload);
uint32_t job_good_deliveries(void);

// Up to four words come from the reading. More would measure the filling, not the sending.
#define FILLED_WORDS (WORDS < 4 ? WORDS : 4)

static inline void job_fill(sample *message)
{
    uint32_t reading = sensor;
#pragma GCC unroll 4
    for (int i = 0; i < FILLED_WORDS; i++) {
        message->words[i] = reading + (uint32_t)i;
    }
}

// A long message is static, and the referee fills the rest of it.
extern sample long_messages[BURST];
extern sample *long_message;

static inline sample *job_message(sample *local)
{
    return PAYLOAD > 16 ? long_message : local;
}

#endif
