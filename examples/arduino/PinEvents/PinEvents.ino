// A pin's interrupt publishes each edge, and a callback handles it outside the interrupt. A state
// holds the width of the last pulse, for anyone to get. Open the monitor at 115200 baud.
//
// The sketch drives the pin itself, so connect nothing to it.
#include <irqbus.h>

const uint8_t pulse_pin = 2;

struct Edge {
    uint32_t microseconds;
    bool is_rising;
};

#define PIN_TOPICS(TOPIC) TOPIC(PIN_EDGE, Edge) TOPIC(PULSE_WIDTH, uint32_t)
IRQBUS_TOPICS_DECLARE(PIN_TOPICS);

IRQBUS_DEFINE(bus);
IRQBUS_PUBLISHER(edges, bus, 4, PIN_EDGE);
IRQBUS_STATE(pulse_width, bus, PULSE_WIDTH);

void on_pin_change()
{
    const Edge edge = {micros(), digitalRead(pulse_pin) == HIGH};
    IRQBUS_PUBLISH(&edges, PIN_EDGE, &edge);
}

// It runs inside irqbus_copier_run().
void measure_pulse(void *, const void *payload, const irqbus_info *info)
{
    static uint32_t rose_at;
    const Edge *edge = IRQBUS_PAYLOAD(PIN_EDGE, payload, info);
    if (edge && edge->is_rising) {
        rose_at = edge->microseconds;
    } else if (edge) {
        const uint32_t width = edge->microseconds - rose_at;
        IRQBUS_STATE_SET(&pulse_width, PULSE_WIDTH, &width);
    }
}

IRQBUS_CALLBACK(meter, measure_pulse, NULL, PIN_EDGE);
IRQBUS_WIRING(bus, meter);

void setup()
{
    Serial.begin(115200);
    if (IRQBUS_CONNECT(bus) != IRQBUS_OK) {
        Serial.println(F("the bus is not connected"));
    }
    pinMode(pulse_pin, OUTPUT);
    attachInterrupt(digitalPinToInterrupt(pulse_pin), on_pin_change, CHANGE);
}

void loop()
{
    static uint8_t milliseconds;
    milliseconds = milliseconds % 9 + 1;
    digitalWrite(pulse_pin, HIGH);
    delay(milliseconds);
    digitalWrite(pulse_pin, LOW);
    delay(200);

    irqbus_copier_run(&bus, 4);
    uint32_t width;
    if (IRQBUS_STATE_GET(&pulse_width, PULSE_WIDTH, &width, NULL) == IRQBUS_OK) {
        Serial.print(F("a pulse of "));
        Serial.print(milliseconds);
        Serial.print(F(" ms measured "));
        Serial.print(width);
        Serial.println(F(" us"));
    }
}
