#include <irqbus/bus.h>
#include <irqbus/copier.h>
#include <signal.h>
#include <stdio.h>

enum { TOPIC_ADC };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(adc, bus, sizeof(int), 8);
IRQBUS_SUBSCRIBER_DEFINE(logger, sizeof(int), 16, IRQBUS_DROP_NEWEST);

static void adc_handler(int number) // a signal stands in for the interrupt
{
    int millivolts = 1200 + number;
    irqbus_publish(&adc, TOPIC_ADC, &millivolts, sizeof millivolts);
}

int main(void)
{
    irqbus_register(&bus, &logger);
    irqbus_subscribe(&logger, TOPIC_ADC);
    signal(SIGINT, adc_handler);
    raise(SIGINT);

    int millivolts;
    irqbus_copier_run(&bus, 8);
    if (irqbus_receive(&logger, &millivolts, sizeof millivolts, NULL) != IRQBUS_OK) {
        return 1;
    }
    printf("%d mV\n", millivolts);
}
