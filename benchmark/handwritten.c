/* The hydrogen reactor as someone would write it by hand: one inlined Dormand-Prince 5(4) step per second, with its
 * error estimate and no interface around it.   handwritten COUNT REPEATS LEVEL SWING */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>

#include "workload.h"

#define EACH for (int i = 0; i < 4; i++)

static inline __attribute__((always_inline)) void rates(double d, const double *x, double *dx) {
    const double mu = 0.4 * x[0] / (10.0 + x[0]), production = (5.0 * mu + 16.0) * x[1];
    dx[0] = d * (10.0 - x[0]) - mu * x[1] * (1 / 0.7);
    dx[1] = (mu - d) * x[1];
    dx[2] = production - d * x[2];
    dx[3] = production;
}

/* Returns whether the step met a relative tolerance of 1e-8. The input changed, so no stage can be reused. */
static inline int step(double d, double h, double *x) {
    double k1[4], k2[4], k3[4], k4[4], k5[4], k6[4], k7[4], y[4];
    int accurate = 1;
    rates(d, x, k1);
    EACH y[i] = x[i] + h / 5 * k1[i];
    rates(d, y, k2);
    EACH y[i] = x[i] + h * 3 / 40 * k1[i] + h * 9 / 40 * k2[i];
    rates(d, y, k3);
    EACH y[i] = x[i] + h * 44 / 45 * k1[i] - h * 56 / 15 * k2[i] + h * 32 / 9 * k3[i];
    rates(d, y, k4);
    EACH y[i] = x[i] + h * 19372 / 6561 * k1[i] - h * 25360 / 2187 * k2[i] + h * 64448 / 6561 * k3[i] -
                h * 212 / 729 * k4[i];
    rates(d, y, k5);
    EACH y[i] = x[i] + h * 9017 / 3168 * k1[i] - h * 355 / 33 * k2[i] + h * 46732 / 5247 * k3[i] +
                h * 49 / 176 * k4[i] - h * 5103 / 18656 * k5[i];
    rates(d, y, k6);
    EACH x[i] = x[i] + h * 35 / 384 * k1[i] + h * 500 / 1113 * k3[i] + h * 125 / 192 * k4[i] -
                h * 2187 / 6784 * k5[i] + h * 11 / 84 * k6[i];
    rates(d, x, k7);
    EACH accurate &= fabs(h * 71 / 57600 * k1[i] - h * 71 / 16695 * k3[i] + h * 71 / 1920 * k4[i] -
                          h * 17253 / 339200 * k5[i] + h * 22 / 525 * k6[i] - h / 40 * k7[i]) <= 1e-8 * fabs(x[i]);
    return accurate;
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const long count = atol(argv[1]);
    const double level = atof(argv[3]), swing = atof(argv[4]);
    double best = 1e300, end[4] = {0};
    for (long run = atol(argv[2]); run > 0; run--) {
        double x[4] = {4.5, 0.1, 0.05, 0};
        const double begun = nanoseconds();
        for (long n = 0; n < count; n++) {
            if (!step(level + swing * pattern(n), 1.0 / 3600, x)) return 1;
        }
        best = fmin(best, (nanoseconds() - begun) / (double)count);
        EACH end[i] = x[i];
    }
    printf("{\"ns\": %g, \"outputs\": [%.17g, %.17g, %.17g, %.17g]}\n", best, end[0], end[1], end[2], end[3]);
    return 0;
}
