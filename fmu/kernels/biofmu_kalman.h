/* The extended Kalman filter's samples. The Java twin is biofmu.library.observers.KalmanKernel. */
#ifndef BIOFMU_KALMAN_H
#define BIOFMU_KALMAN_H

#include "biofmu_kalman_work.h"

#include "biofmu_instance.h"
#include "biofmu_kalman_correction.h"
#include "biofmu_kalman_history.h"
#include "biofmu_kalman_prediction.h"

enum { ON_NO_LOGARITHM = ON_KERNEL, ON_BAD_AGE = ON_KERNEL + 1, ON_EARLY = ON_KERNEL + 2, ON_OLD = ON_KERNEL + 3 };

#define LEFT_OUT "the reading of %s at t = %.10g s is left out, as others like it will be: "

/* How many samples ago the sensor's reading was drawn, or NONE if it cannot be used. */
static int samples_back(Instance *self, int s) {
    const Run *run = &self->run;
    const int sensor = AT_SENSORS[s];
    const double period = run->v[V_samplePeriod], now = run->start_time + (double)run->samples * period;
    if (KERNEL_LOG_SCALES[s] && !(run->v[sensor] > 0.0)) {
        warn(self, ON_NO_LOGARITHM, LEFT_OUT "it is %.10g, and a log scale needs a positive one", name_at(sensor), now,
             run->v[sensor]);
        return NONE;
    }
#if N_AGES > 0
    const double age = run->missing[AT_AGES[s]] ? NAN : run->v[AT_AGES[s]], back = floor(age / period + 0.5);
    if (!(age >= 0.0)) {
        warn(self, ON_BAD_AGE, LEFT_OUT "its age is negative or no number", name_at(sensor), now);
    } else if (back > (double)run->samples) {
        warn(self, ON_EARLY, LEFT_OUT "at an age of %.10g s it was drawn before the start", name_at(sensor), now, age);
    } else if (back >= SLOTS) {
        warn(self, ON_OLD, LEFT_OUT "at an age of %.10g s it is older than the history of %.10g s; export with a "
             "greater --max-age, or with the samplePeriod that is used", name_at(sensor), now, age,
             (SLOTS - 1) * period);
    } else {
        return (int)back;
    }
    return NONE;
#else
    return 0;
#endif
}

static Status kernel_sample(Instance *self) {
    double *v = self->run.v, fresh[N_SENSORS], scaled[N_SENSORS];
    int backs[N_SENSORS];
    kernel_fresh(v, fresh);
    EACH_SENSOR(s) {
        backs[s] = fresh[s] != 0.0 ? samples_back(self, s) : NONE;
        scaled[s] = backs[s] == NONE ? 0.0 : KERNEL_LOG_SCALES[s] ? log(v[AT_SENSORS[s]]) : v[AT_SENSORS[s]];
    }
#if N_AGES > 0
    if (correct_with_history(self, scaled, backs) != STATUS_OK) return STATUS_ERROR;
#else
    (void)AT_AGES, (void)AT_SETTINGS;
    EACH_SENSOR(s) fresh[s] = backs[s] != NONE;
    correct(&self->kernel_work, v, scaled, fresh);
#endif
    return check_finite(self, v, 0);
}

#endif
