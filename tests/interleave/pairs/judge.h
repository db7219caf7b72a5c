// Accepts a transcript if the model can give the same one.
#ifndef JUDGE_H
#define JUDGE_H

#include "stage.h"

void judge_prepare(unsigned plot_index);

// Null, or the first event that no run of the model explains.
const char *judge(const transcript *seen);

#endif
