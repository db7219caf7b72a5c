// An inertial sensor that delivers 2,672 samples a second.
#ifndef IMU_H
#define IMU_H

#include <stdint.h>

typedef struct imu_sample {
    uint32_t number;
    int16_t acceleration[3];
    int16_t rotation[3];
} imu_sample;

#define IMU_TOPICS(TOPIC) TOPIC(IMU_SAMPLE, imu_sample)

void imu_interrupt(void);

#endif
