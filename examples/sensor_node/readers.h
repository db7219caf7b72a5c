// The modules that the main loop runs. Each call does what is due and returns.
#ifndef READERS_H
#define READERS_H

void controller_step(void);
void display_step(void);
void logger_step(void);

#endif
