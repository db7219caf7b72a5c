#include <irqbus/bus.h>
#include <irqbus/copier.h>
#include <signal.h>
#include <stdio.h>

#define ADC_TOPICS(TOPIC) TOPIC(MILLIVOLTS, int)
IRQBUS_TOPICS_DECLARE(ADC_TOPICS); // once in the program

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER(adc, bus, 8, MILLIVOLTS);                     // room for 8 messages
IRQBUS_SUBSCRIBER(logger, 16, IRQBUS_DROP_NEWEST, MILLIVOLTS); // room for 16
IRQBUS_WIRING(bus, logger);

static void adc_handler(int number) // a signal stands in for the interrupt
{
    int reading = 1200 + number;
    IRQBUS_SEND(adc, MILLIVOLTS, &reading);
}

int main(void)
{
    IRQBUS_CONNECT(bus);
    signal(SIGINT, adc_handler);
    raise(SIGINT);

    irqbus_copier_run(&bus, 8); // without this, nothing is delivered
    IRQBUS_READ(logger, message) {
        IRQBUS_ON(message, MILLIVOLTS, reading) {
            printf("%d mV\n", *reading);
        }
    }
}
