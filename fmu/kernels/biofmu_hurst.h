/* Hurst exponents of a moving window, by rescaled range. The Java twin is biofmu.library.observers.HurstKernel.
 *
 * A block's R/S is taken when its last sample arrives, and added to the sums of its window. So one sample costs at
 * most one block per scale and open window, and the end of a window costs no pass over the window.
 */
#ifndef BIOFMU_HURST_H
#define BIOFMU_HURST_H

typedef struct {
    double settings[N_SETTINGS];
} KernelWork;

#include "biofmu_instance.h"

enum { REGIONS = 3, SCALES_PER_REGION = 7, SCALES = 21, MAX_SCALE = 10000, MAX_OPEN_WINDOWS = 64 };

/* A block that varies by less than this share of its level is constant: a master's interpolation adds that much. */
#define FLAT 1e-15

/* The memory is the last MAX_SCALE samples, then for each open window and scale a sum of ratios and their number.
 * Every index follows from the sample count. */
enum { SUM, BLOCKS, PER_SCALE, PER_WINDOW = SCALES * PER_SCALE };

/* R/S of the n samples that end at recent[last]; NaN for a constant block. */
static double block_ratio(const double *recent, int last, int n) {
    const int first = (last + 1 - n + MAX_SCALE) % MAX_SCALE;
    const double origin = recent[first]; /* keeps rounding out of a constant block */
    double mean = 0.0, sum = 0.0, squares = 0.0, low = 0.0, high = 0.0;
    for (int i = first; i < first + n; i++) mean += recent[i < MAX_SCALE ? i : i - MAX_SCALE] - origin;
    mean /= n;
    for (int i = first; i < first + n; i++) {
        const double deviation = recent[i < MAX_SCALE ? i : i - MAX_SCALE] - origin - mean;
        squares += deviation * deviation;
        sum += deviation;
        low = sum < low ? sum : low;
        high = sum > high ? sum : high;
    }
    const double deviation = sqrt(squares / n);
    return deviation > FLAT * fabs(origin) ? (high - low) / deviation : NAN;
}

/* E(n) of Anis and Lloyd (1976). Gamma((n-1)/2) / (sqrt(pi) Gamma(n/2)) comes from its recurrence in steps of 2,
 * because lgamma writes a global variable. */
static double expected_ratio(int n) {
    double factor = n % 2 == 0 ? 1.0 : 0.63661977236758134, sum = 0.0; /* at n = 2, and 2/pi at n = 3 */
    for (int m = 2 + n % 2; m < n; m += 2) factor *= (m - 1.0) / m;
    for (int i = 1; i < n; i++) sum += sqrt((double)(n - i) / i);
    return factor * sum;
}

static int is_scale(double scale) { return scale >= 2.0 && scale <= MAX_SCALE; }

/* The least-squares slope of ln R/S on ln n; NaN if a scale had only constant blocks. */
static double region_exponent(const double *ratios, const double *scales, int corrected) {
    double count = 0.0, sx = 0.0, sy = 0.0, sxx = 0.0, sxy = 0.0;
    for (int j = 0; j < SCALES_PER_REGION; j++) {
        if (!is_scale(scales[j])) continue;
        const double correction = corrected ? sqrt(scales[j]) / expected_ratio((int)scales[j]) : 1.0;
        const double mean = ratios[j * PER_SCALE + SUM] / ratios[j * PER_SCALE + BLOCKS];
        const double x = log(scales[j]), y = log(mean * correction);
        count += 1.0;
        sx += x;
        sy += y;
        sxx += x * x;
        sxy += x * y;
    }
    return (count * sxy - sx * sy) / (count * sxx - sx * sx);
}

static void close_window(double *ratios, const double *scales, int corrected, double *v) {
    double exponents[REGIONS];
    int ready = 1;
    for (int r = 0; r < REGIONS; r++) {
        const int first = r * SCALES_PER_REGION;
        exponents[r] = region_exponent(ratios + first * PER_SCALE, scales + first, corrected);
        ready = ready && is_finite(exponents[r]);
    }
    for (int r = 0; ready && r < REGIONS; r++) v[AT_RESULTS[r]] = exponents[r];
    v[AT_RESULTS[REGIONS]] = ready;
    memset(ratios, 0, PER_WINDOW * sizeof *ratios);
}

/* The settings are window, hop, Anis-Lloyd and the scales. The results are the exponents and ready. */
static Status kernel_sample(Instance *self) {
    double *v = self->run.v, *recent = self->run.kernel, *settings = self->kernel_work.settings;
    const int64_t index = self->run.samples;
    for (int i = 0; i < N_SETTINGS; i++) settings[i] = v[AT_SETTINGS[i]];
    if (!(settings[0] >= 1.0 && settings[0] <= MAX_OPEN_WINDOWS * settings[1] && settings[1] >= 1.0 &&
          settings[1] <= 1e7)) return STATUS_OK;
    const int64_t window = (int64_t)settings[0], hop = (int64_t)settings[1];
    const double *scales = settings + 3;
    const int last = (int)(index % MAX_SCALE);
    recent[last] = v[AT_SIGNALS[0]];
    for (int64_t w = index / hop; w >= 0 && index - w * hop < window; w--) {
        const unsigned length = (unsigned)(index - w * hop + 1);
        double *ratios = recent + MAX_SCALE + w % MAX_OPEN_WINDOWS * PER_WINDOW;
        for (int j = 0; j < SCALES; j++) {
            if (!is_scale(scales[j]) || length % (unsigned)scales[j] != 0) continue;
            const double ratio = block_ratio(recent, last, (int)scales[j]);
            if (ratio > 0.0 && is_finite(ratio)) {
                ratios[j * PER_SCALE + SUM] += ratio;
                ratios[j * PER_SCALE + BLOCKS] += 1.0;
            }
        }
        if (length == window) close_window(ratios, scales, settings[2] != 0.0, v);
    }
    return STATUS_OK;
}

#endif
