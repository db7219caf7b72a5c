#include "job.h"

enum { DEPTH = 4 };

IRQBUS_DEFINE_STATIC(near_bus);
IRQBUS_DEFINE_STATIC(far_bus);
IRQBUS_PUBLISHER_DEFINE(publisher, near_bus, JOB_SIZE, 1);
IRQBUS_CALLBACK_DEFINE_STATIC(consumer, referee_check, NULL);

#if JOB_PIECE

IRQBUS_LINK_DEFINE_STATIC(near_link, near_bus, JOB_SIZE, DEPTH);
IRQBUS_LINK_DEFINE_STATIC(far_link, far_bus, JOB_SIZE, DEPTH);

static unsigned char wire[JOB_SIZE + 64 + JOB_PIECE];
static unsigned char *wire_end;

void job_handler(void)
{
    irqbus_copier_run(&near_bus, 1);
    unsigned char *next = wire;
    for (size_t size = JOB_PIECE; size == JOB_PIECE; next += size) {
        size = irqbus_link_output(&near_link, next, JOB_PIECE);
    }
    wire_end = next;
}

void job_main_loop(void)
{
    for (const unsigned char *next = wire; next != wire_end;) {
        next += irqbus_link_input(&far_link, next,
                                  IRQBUS_SMALLER(JOB_PIECE, (size_t)(wire_end - next)));
    }
    irqbus_copier_run(&far_bus, 1);
}

static bool connect_ends(void)
{
    return irqbus_link_export(&near_link, 1) == IRQBUS_OK &&
           irqbus_link_import(&far_link, 1) == IRQBUS_OK;
}

#else

IRQBUS_CHANNEL_DEFINE_STATIC(outward, JOB_SIZE, DEPTH);
IRQBUS_CHANNEL_DEFINE_STATIC(back, JOB_SIZE, DEPTH);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(near_link, near_bus, outward, back);
IRQBUS_MEMORY_LINK_DEFINE_STATIC(far_link, far_bus, back, outward);

void job_handler(void)
{
    irqbus_copier_run(&near_bus, 1);
}

void job_main_loop(void)
{
    irqbus_memory_link_poll(&far_link);
    irqbus_copier_run(&far_bus, 1);
}

static bool connect_ends(void)
{
    return irqbus_memory_link_export(&near_link, 1) == IRQBUS_OK &&
           irqbus_memory_link_import(&far_link, 1) == IRQBUS_OK;
}

#endif

bool job_setup(void)
{
    const bool is_ready = connect_ends() && irqbus_register(&far_bus, &consumer) == IRQBUS_OK &&
                          irqbus_subscribe(&consumer, 1) == IRQBUS_OK;
    // The first lap is not counted: it has the first status, and sets up the slots of a channel.
    for (unsigned i = 0; i < DEPTH; i++) {
        referee_start_round();
        job_handler();
        job_main_loop();
    }
    return is_ready;
}
