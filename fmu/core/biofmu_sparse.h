/* Linear equations in shift I - J. The exporter has ordered the rows so that the factors stay sparse, and has left
 * places for their fill. Pivots come from the diagonal, which keeps rounding in large states out of tiny ones.
 * J has N_ROWS rows. It is that of the states, or in a model without any that of what its kernel integrates. */
#ifndef BIOFMU_SPARSE_H
#define BIOFMU_SPARSE_H

#include "biofmu_model.h"

#if N_ROWS > 0

#define EACH_ROW(step) for (int step = 0; step < N_ROWS; step++)

/* The tables are constant, so unrolled loops become straight code without any index. That halves the time of the
 * substitutions, eight to a step. For the factorization it would cost the compiler too much. */
#if N_ENTRIES <= 1500
#define UNROLLED_IF_SMALL UNROLLED
#else
#define UNROLLED_IF_SMALL
#endif

/* A pivot below this share of the shift has lost its digits. */
#define LEAST_PIVOT 1e-6

static inline int is_finite_matrix(const double *jacobian) {
    int finite = 1;
    for (int p = 0; p < N_ENTRIES; p++) finite &= is_finite(jacobian[p]);
    return finite;
}

/* An estimate of the largest eigenvalue's size that no scaling of the states changes. It stops at the first row that
 * shows it to be above `enough`. */
static double spectral_radius(const double *jacobian, double enough) {
    double largest = 0.0;
    for (int i = 0; i < N_ROWS && largest <= enough * enough; i++) {
        double square = 0.0;
        for (int p = ROWS[i].start; p < ROWS[i].end; p++) square += fabs(jacobian[p] * jacobian[MIRRORS[p]]);
        largest = maximum(largest, square);
    }
    return sqrt(largest);
}

/* L U = shift I - J, row by row, with the pivots stored inverted. A bad pivot gives NaN. The error test then rejects
 * the step, and a shorter one has a stronger diagonal. */
static void factorize(const double *restrict jacobian, double shift, double *restrict lu) {
    double row[N_ROWS];
    EACH_ROW(step) {
        const int i = ORDER[step];
        for (int p = ROWS[i].start; p < ROWS[i].end; p++) row[COLUMNS[p]] = -jacobian[p];
        row[i] = shift - jacobian[ROWS[i].pivot];
        for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) {
            const Row above = ROWS[COLUMNS[p]];
            const double factor = lu[p] = row[COLUMNS[p]] * lu[above.pivot];
            for (int q = above.pivot + 1; q < above.end; q++) row[COLUMNS[q]] -= factor * lu[q];
        }
        lu[ROWS[i].pivot] = fabs(row[i]) >= LEAST_PIVOT * shift ? 1.0 / row[i] : NAN;
        for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) lu[p] = row[COLUMNS[p]];
    }
}

static GENERAL void back_substitute(const double *restrict lu, const double *restrict right, double *restrict x) {
    UNROLLED_IF_SMALL EACH_ROW(step) {
        const int i = ORDER[step];
        double sum = right[i];
        UNROLLED_IF_SMALL for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) sum -= lu[p] * x[COLUMNS[p]];
        x[i] = sum;
    }
    UNROLLED_IF_SMALL for (int step = N_ROWS - 1; step >= 0; step--) {
        const int i = ORDER[step];
        double sum = x[i];
        UNROLLED_IF_SMALL for (int p = ROWS[i].end - 1; p > ROWS[i].pivot; p--) sum -= lu[p] * x[COLUMNS[p]];
        x[i] = sum * lu[ROWS[i].pivot];
    }
}

#endif

#endif
