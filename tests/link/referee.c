// Publishes for the benchmark and checks what arrives. None of it is counted.
#include "job.h"

static uint32_t message[JOB_SIZE / 4];
static unsigned published;
static unsigned intact;

void referee_start_round(void)
{
    unsigned char *bytes = (unsigned char *)message;
    for (unsigned i = 0; i < JOB_SIZE; i++) {
        bytes[i] = JOB_ZEROS ? 0 : (unsigned char)((i + published) | 1);
    }
    published++;
    irqbus_publish(&publisher, 1, message, JOB_SIZE);
}

void referee_next_reading(void)
{
}

void referee_check(void *context, const void *payload, const irqbus_info *info)
{
    (void)context;
    bool is_same = info->size == JOB_SIZE;
    for (unsigned i = 0; is_same && i < JOB_SIZE / 4; i++) {
        is_same = ((const uint32_t *)payload)[i] == message[i];
    }
    intact += is_same;
}

bool referee_is_satisfied(void)
{
    return published != 0 && intact == published;
}
