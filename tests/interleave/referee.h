// Keeps the books of a scenario and judges them. No checker interrupts these functions, so while a
// scenario runs they call nothing in the library.
#ifndef REFEREE_H
#define REFEREE_H

#include "world.h"

void expect(bool condition, const char *otherwise);
void allow(irqbus_status refusal);

// A send is bracketed by these. The first gives the message its id.
unsigned send_begins(void);
void send_ends(unsigned id, unsigned source, irqbus_status status);

static inline uint32_t payload_word(unsigned id, unsigned index)
{
    return 0xA5000000U + (index << 16) + (id << 8) + id;
}

size_t payload_size(unsigned id);

void got_id(unsigned reader, unsigned id, unsigned lost);
void got_payload(unsigned reader, const void *bytes, const irqbus_info *info);
void got_value(id_set accepted_before, const void *bytes, const irqbus_info *info);
void expect_intact(const void *bytes, unsigned id);
void expect_still_lent(const void *bytes);

// Messages that were accepted, or begun, and that this reader has not had.
unsigned accepted_unread(unsigned reader);
unsigned begun_unread(unsigned reader);

void joined(unsigned reader, irqbus_status status);
void left(unsigned reader, irqbus_status status);

// Hooks that set a flag, and the test-and-clear that a sleeping loop does.
irqbus_hook note_wake;
irqbus_hook note_owner_told;
bool take_wake(bool *flag);

void judge_order(unsigned reader);
void judge_readers(void);

#endif
