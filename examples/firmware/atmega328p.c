// The ATmega328P of an Arduino Uno, with its Timer1 and its UART. avr-libc starts it up.
#include "one_timer.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

void print(const char *text)
{
    UCSR0B = _BV(TXEN0);
    while (*text != '\0') {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = (uint8_t)*text++;
    }
}

// simavr has no exit status, so the board prints its own. It quits at a sleep that cannot end.
void board_exit(int status)
{
    print(status == 0 ? "exit status 0\n" : "exit status 1\n");
    cli();
    for (;;) {
        sleep_mode();
    }
}

// The start-up code calls this with the result of main().
void exit(int status)
{
    board_exit(status);
}

ISR(TIMER1_COMPA_vect)
{
    unsigned source = ++depth;
    unsigned cycles = next_interval() * 9; // odd, so that it reaches every instruction
    OCR1A = TCNT1 + cycles;
    if (source < BOARD_SOURCES) {
        sei();
    }
    on_interrupt(source);
    cli();
    depth--;
}

void board_start_interrupts(void)
{
    TCCR1B = _BV(CS10);
    OCR1A = TCNT1 + next_interval();
    TIMSK1 = _BV(OCIE1A);
    sei();
}

void board_stop_interrupts(void)
{
    cli();
}
