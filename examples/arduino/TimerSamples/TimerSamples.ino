// A timer interrupt publishes 100 samples a second, and loop() reads them at two paces: a count
// that needs every sample, and a display that wants only the latest. Open the monitor at 115200
// baud.
#include <irqbus.h>

struct Sample {
    uint16_t number;
    uint16_t inputs;
};

enum { TOPIC_SAMPLE };

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER_DEFINE(timer, bus, sizeof(Sample), 4);
IRQBUS_SUBSCRIBER_DEFINE(counter, sizeof(Sample), 4, IRQBUS_DROP_NEWEST);
IRQBUS_SUBSCRIBER_DEFINE(display, sizeof(Sample), 1, IRQBUS_DROP_OLDEST);

ISR(TIMER1_COMPA_vect)
{
    static uint16_t number;
    const Sample sample = {++number, PINB};
    irqbus_publish(&timer, TOPIC_SAMPLE, &sample, sizeof sample);
}

void setup()
{
    Serial.begin(115200);
    irqbus_register(&bus, &counter);
    irqbus_subscribe(&counter, TOPIC_SAMPLE);
    irqbus_register(&bus, &display);
    irqbus_subscribe(&display, TOPIC_SAMPLE);

    TCCR1A = 0;
    TCCR1B = bit(WGM12) | bit(CS11); // starts over at OCR1A, and counts every eighth cycle
    OCR1A = F_CPU / 8 / 100 - 1;
    TIMSK1 = bit(OCIE1A);
}

void loop()
{
    static unsigned long counted;
    static unsigned long last_shown;
    Sample sample;
    irqbus_info info;

    irqbus_copier_run(&bus, 4);
    while (irqbus_receive(&counter, &sample, sizeof sample, NULL) == IRQBUS_OK) {
        counted++;
    }

    if (millis() - last_shown >= 200 &&
        irqbus_receive(&display, &sample, sizeof sample, &info) == IRQBUS_OK) {
        last_shown = millis();
        Serial.print(F("counted "));
        Serial.print(counted);
        Serial.print(F(", latest "));
        Serial.print(sample.number);
        Serial.print(F(", skipped "));
        Serial.print(info.lost);
        Serial.print(F(", inputs "));
        Serial.println(sample.inputs, BIN);
    }
}
