// What a job, the referee and count.c share. The settings are the fields of Job in jobs.py.
#ifndef JOB_H
#define JOB_H

#include <stdbool.h>
#include <stdint.h>

#include <irqbus/types.h>

#define SEND_PUBLISH 1
#define SEND_POST 2
#define SEND_REFERENCE 3
#define SEND_STATE 4

#define READ_RECEIVE 1
#define READ_PEEK 2
#define READ_CALLBACK 3
#define READ_NONE 4
#define READ_GET 5

// For the linters, which see no build.
#ifndef SUBSCRIBERS
#define SUBSCRIBERS 2
#define EACH_SUBSCRIBER(X) X(0) X(1)
#define POLICY IRQBUS_DROP_OLDEST
#define SEND SEND_PUBLISH
#define READ READ_RECEIVE
#define TOPIC 1
#define SIZE 16
#define SLOT 16
#define BUFFER 16
#define DEPTH 16
#define BURST 1
#define HOOKS 1
#define INFO 1
#define FULL 1
#define RUNTIME_SIZE 0
#define BYSTANDERS 0
#define PACKED 0
#endif

enum { TOPIC_SAMPLE = TOPIC, TOPIC_OTHER = TOPIC ^ 1 };
enum { ANY_SUBSCRIBER = -1 };

#define WORDS_FOR(bytes) (((bytes) + 3) / 4)
#define WORDS WORDS_FOR(SIZE)

typedef struct sample {
    uint32_t words[WORDS ? WORDS : 1];
} sample;

// The job under test.
bool job_setup(void);
void job_handler(void);
void job_main_loop(void);

// The two halves of the main loop, with which the referee fills and empties the queues.
void job_copy(void);
void job_read(void);

// The referee, whose instructions are not counted.
void referee_start_round(void);
void referee_next_reading(void);
void referee_use(const void *payload);
void referee_use_with_info(int subscriber, const void *payload, const irqbus_info *info);
bool referee_is_satisfied(void);

extern volatile uint32_t sensor;
extern volatile size_t runtime_size;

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

// A message that is long or posted is static. The referee picks a free one, and fills the rest.
#define STATIC_MESSAGES (FULL ? DEPTH + 1 : BURST)
extern sample *static_message;
extern uint32_t static_index;

static inline sample *job_message(sample *local)
{
    return SIZE > 16 ? static_message : local;
}

#endif
