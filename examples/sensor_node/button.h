// A button, of which every press counts.
#ifndef BUTTON_H
#define BUTTON_H

#define BUTTON_TOPICS(TOPIC) TOPIC(BUTTON_PRESS)

void button_poll(void);

#endif
