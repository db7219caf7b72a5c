// The link's benchmark, in the form that bench/count.c runs. Its "handler" is the sending end, from
// the copier to the last byte, and its "main loop" the receiving end, up to a callback.
#ifndef LINK_JOB_H
#define LINK_JOB_H

#include <irqbus/copier.h>
#include <irqbus/link.h>
#include <irqbus/memory_link.h>

#ifndef JOB_SIZE
#define JOB_SIZE 16
#endif
#ifndef JOB_PIECE
#define JOB_PIECE 64 // the bytes in each call; 0 is for a link through memory
#endif
#ifndef JOB_ZEROS
#define JOB_ZEROS 0
#endif

extern irqbus_publisher publisher;

bool job_setup(void);
void job_handler(void);
void job_main_loop(void);

void referee_start_round(void);
void referee_next_reading(void);
bool referee_is_satisfied(void);
irqbus_callback referee_check;

#endif
