#include "audit.h"
#include "topics.h"

IRQBUS_PUBLISHER(imu, bus, 8, IMU_SAMPLE);

void imu_interrupt(void)
{
    // This stands in for reading the sensor.
    const uint32_t number = audit.samples_made++;
    const int16_t swing = (int16_t)((int)(number % 512) - 256);
    const imu_sample sample = {number, {swing, (int16_t)-swing, 981}, {3, -2, swing}};

    audit.samples_sent += IRQBUS_SEND(imu, IMU_SAMPLE, &sample) == IRQBUS_OK;
}
