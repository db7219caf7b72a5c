// Random calls on a packed queue, judged against a model. It needs no C library, so that it also
// runs on an emulated core.
#ifndef PACKED_MODEL_H
#define PACKED_MODEL_H

// Returns the first thing that went wrong, or null. The seed also chooses the policy and the sizes.
const char *try_packed_queue(unsigned seed);

#endif
