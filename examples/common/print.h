#ifndef PRINT_H
#define PRINT_H

// The host or the board provides this.
void print(const char *text);

#endif
