/* The covariance over a step in which next to nothing happens, as on a rig. With the mean J of the step's ends and
 * F = I + h J + (h J)^2 / 2, the new P is F (P + h Q / 2) F' + h Q / 2. That is positive semidefinite, and needs only
 * sparse products. */
#ifndef BIOFMU_INSTANT_H
#define BIOFMU_INSTANT_H

#include "biofmu_matrices.h"
#include "biofmu_model.h"
#include "biofmu_transition.h"

/* A step may move a state by this share of its size, and cover this share of the solver's longest step. */
#define INSTANT_SHARE 1e-3

/* Whether each row of h times `matrix`, in units of the standard deviations, has a square of at most `most`. */
static INLINED int is_slight(const double *matrix, const double *variances, double h, double most) {
    int slight = 1;
    UNROLLED_IF_TINY EACH_STATE(i) {
        double square = 0.0;
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
            square += h * matrix[p] * (h * matrix[p]) * variances[COLUMNS[p]];
        }
        slight &= square <= most * variances[i];
    }
    return slight;
}

/* The error over a time constant is below (h J)^2, and that from a jump in J below h times the jump. The path's
 * jacobian must be that at x1. Leaves the mean J in `first`. */
static inline int is_instant(Covariance *c, const double *v, const double *x0, const double *x1, double now, double h) {
    const double *last = c->path.work.jacobian;
    double variances[N_STATES];
    int is_still = h <= INSTANT_SHARE * LONGEST_STEP;
    EACH_STATE(i) {
        variances[i] = c->p[i * N_STATES + i] + h * c->noise[i];
        is_still &= fabs(x1[i] - x0[i]) <= INSTANT_SHARE * (NOMINALS[i] + fabs(x0[i]));
        is_still &= variances[i] < 0.25 * DBL_MAX;
    }
    if (!is_still || !is_slight(last, variances, h, c->tolerance)) return 0;
    model_jacobian(v, x0, now, c->path.work.roots, c->jacobians[0]);
    for (int p = 0; p < N_ENTRIES; p++) {
        c->jumps[p] = last[p] - c->jacobians[0][p];
        c->first[p] = last[p] - 0.5 * c->jumps[p];
    }
    return is_slight(c->jumps, variances, h, c->tolerance * c->tolerance);
}

/* result = a + h J b */
static INLINED void add_change(double *restrict result, const double *a, double h, const double *jacobian,
                               const double *b) {
    UNROLLED_IF_TINY EACH_STATE(i) {
        double sum[WIDTH];
        ALONG_ROW(k) sum[k] = a[i * WIDTH + k];
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
            add_row(sum, h * jacobian[p], b + COLUMNS[p] * WIDTH);
        }
        ALONG_ROW(k) result[i * WIDTH + k] = sum[k];
    }
}

static GENERAL void pass_instant(Covariance *c, double h) {
    double *a = c->next, *halfway = c->spare[0], *moved = c->spare[1], *p = c->p;
    UNROLLED_IF_TINY EACH_STATE(i) ALONG_ROW(j) {
        const double entry = j < N_STATES ? p[i * N_STATES + j] : 0.0;
        a[i * WIDTH + j] = i == j ? entry + 0.5 * h * c->noise[i] : entry;
    }
    for (int side = 0; side < 2; side++) {
        if (side == 1) transpose(a, moved);
        add_change(halfway, a, 0.5 * h, c->first, a);
        add_change(moved, a, h, c->first, halfway);
    }
    UNROLLED_IF_TINY EACH_STATE(i) {
        for (int j = 0; j < i; j++) p[i * N_STATES + j] = p[j * N_STATES + i] = moved[i * WIDTH + j];
        p[i * N_STATES + i] = moved[i * WIDTH + i] + 0.5 * h * c->noise[i];
    }
}

#endif
