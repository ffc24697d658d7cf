/* One sample's correction, on any copy of the values. All sensors are linearised at the prior, so one after another
 * equals all at once. */
#ifndef BIOFMU_KALMAN_CORRECTION_H
#define BIOFMU_KALMAN_CORRECTION_H

#include "biofmu_kalman_work.h"

/* The entries of a row that are not always 0. */
typedef struct {
    int count;
    const int *columns;
    const double *values;
} Gradient;

static inline Gradient gradient(const int *starts, const int *columns, const double *values, int row) {
    const Gradient result = {starts[row + 1] - starts[row], columns + starts[row], values + starts[row]};
    return result;
}

static inline Gradient sensor_gradient(const KernelWork *work, int s) {
    return gradient(KERNEL_SENSOR_STARTS, KERNEL_SENSOR_COLUMNS, work->sensor_slopes, s);
}

static inline double along(Gradient g, const double *x) {
    double sum = 0.0;
    for (int k = 0; k < g.count; k++) sum += g.values[k] * x[g.columns[k]];
    return sum;
}

/* g P g' */
static double variance_along(Gradient g, const double *p) {
    double sum = 0.0;
    for (int k = 0; k < g.count; k++) sum += g.values[k] * along(g, p + g.columns[k] * N_STATES);
    return sum;
}

/* Joseph's form in n^2 steps: with K = P H' / (H P H' + r) and A = P - K H P, P = A - (A H' - r K) K'. */
static void take_reading(KernelWork *work, Gradient h, double residual, double r) {
    double *p = work->follower.p, *spread = work->spread, *gain = work->gain, *rest = work->rest;
    EACH_STATE(i) spread[i] = along(h, p + i * N_STATES);
    const double variance = along(h, spread) + r, innovation = residual - along(h, work->change);
    EACH_STATE(i) {
        double *row = p + i * N_STATES;
        gain[i] = spread[i] / variance;
        work->change[i] += gain[i] * innovation;
        EACH_STATE(j) row[j] -= gain[i] * spread[j];
        rest[i] = along(h, row) - r * gain[i];
    }
    EACH_STATE(i) for (int j = i; j < N_STATES; j++) {
        const double upper = p[i * N_STATES + j] - rest[i] * gain[j], lower = p[j * N_STATES + i] - rest[j] * gain[i];
        p[i * N_STATES + j] = p[j * N_STATES + i] = 0.5 * (upper + lower);
    }
}

/* Returns whether the readings show a jump that the estimate has missed. They are then spent on that. */
static int decide(double *v) {
#if N_DECIDED > 0
    double decisions[N_DECIDED];
    kernel_decisions(v, decisions);
    for (int i = 0; i < N_DECIDED; i++) v[AT_DECIDED[i]] = decisions[i];
    return decisions[0] != 0.0;
#else
    return (void)v, (void)kernel_decisions, (void)AT_DECIDED, 0;
#endif
}

/* Each sensor has `counts` readings, whose values on its scale add up to `sums`. */
static GENERAL void correct(KernelWork *work, double *v, const double *sums, const double *counts) {
    double *p = work->follower.p, residuals[N_SENSORS] = {0}, noise[N_SENSORS] = {0};
    int has_readings = 0;
    load_covariance(v, p);
    EACH_SENSOR(s) {
        v[AT_COUNTS[s]] = counts[s];
        if (!(counts[s] > 0.0)) continue;
        v[AT_READINGS[s]] = KERNEL_LOG_SCALES[s] ? exp(sums[s] / counts[s]) : sums[s] / counts[s];
        has_readings = 1;
    }
    if (has_readings) {
        kernel_residuals(v, residuals);
        kernel_sensor_slopes(v, work->sensor_slopes);
        kernel_sensor_noise(v, noise);
    }
    const int is_spent = decide(v);
    EACH_SENSOR(s) if (counts[s] > 0.0) {
        noise[s] /= counts[s];
        v[AT_INNOVATIONS[s]] = residuals[s] / sqrt(variance_along(sensor_gradient(work, s), p) + noise[s]);
    }
    if (has_readings && !is_spent) {
        EACH_STATE(i) work->change[i] = 0.0;
        EACH_SENSOR(s) if (counts[s] > 0.0) take_reading(work, sensor_gradient(work, s), residuals[s], noise[s]);
        store_covariance(p, v);
        EACH_STATE(i) v[AT_PRIORS[i]] += work->change[i];
        kernel_clipped(v, work->change);
        EACH_STATE(i) v[AT_PRIORS[i]] = work->change[i];
    }
    kernel_deviation_slopes(v, work->deviation_slopes);
    for (int i = 0; i < N_DEVIATIONS; i++) {
        const Gradient g = gradient(KERNEL_DEVIATION_STARTS, KERNEL_DEVIATION_COLUMNS, work->deviation_slopes, i);
        v[AT_DEVIATIONS[i]] = sqrt(maximum(0.0, variance_along(g, p)));
    }
}

#endif
