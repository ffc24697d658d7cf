/* Carries a covariance along the solver's path by P' = J P + P J' + Q, with Q diagonal.
 *
 * Let H(t) be the transposed transition matrix from t before the path's end to that end. Then H(0) = I, dH/dt = J' H,
 * and over a path of length T the new P is H(T)' P H(T) plus the integral of H' Q H. Both parts are positive
 * semidefinite whatever the error in H, since the quadrature has positive weights. The equation for H has the sparse
 * factors of the states' own, and going backwards meets the fast modes once for a path, not once for each step.
 * It has its own error control, for P still moves when the states rest. */
#ifndef BIOFMU_COVARIANCE_H
#define BIOFMU_COVARIANCE_H

#include "biofmu_matrices.h"
#include "biofmu_model.h"
#include "biofmu_path.h"

enum { MOST_STAGES = 6, MOST_COVARIANCE_STEPS = 100000 };

/* The error estimates are those of a lower order, and overstate the error by more than this. */
#define COVARIANCE_SLACK 30.0
#define LOOSEST_COVARIANCE 1e-4
#define TIGHTEST_COVARIANCE 1e-13

/* Scratch only: nothing in it outlasts covariance_end. */
typedef struct {
    double *p;
    const double *noise;
    double tolerance;
    int is_fixed, worst;
    Path path;
    double variances[N_STATES], floors[N_STATES]; /* the scales for errors */
    double transition[CELLS], added[CELLS];       /* H, and the lower half of the integral so far */
    double frozen[N_ENTRIES];                     /* J, as doubling takes it */
    double next[CELLS], slopes[MOST_STAGES][CELLS], spare[2][CELLS];
} Covariance;

/* A Runge-Kutta pair whose first stage is the step's start and whose last is its result. */
typedef struct {
    int stages;
    double diagonal, times[MOST_STAGES], a[MOST_STAGES][MOST_STAGES - 1], error[MOST_STAGES];
} Tableau;

/* Bogacki and Shampine's explicit pair 3(2), for paths far shorter than the dynamics. */
static const Tableau BRIEF = {
    4, 0.0, {0.0, 0.5, 0.75, 1.0}, {{0}, {0.5}, {0.0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
    {-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8},
};

/* Kennedy and Carpenter's (2003) L-stable, stiffly accurate ESDIRK 4(3). */
static const Tableau DAMPING = {
    6, 0.25, {0.0, 0.5, 0.332, 0.62, 0.85, 1.0},
    {{0},
     {0.25},
     {8611.0 / 62500, -1743.0 / 31250},
     {5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108},
     {15267082809.0 / 155376265600.0, -71443401.0 / 120774400, 730878875.0 / 902184768, 2285395.0 / 8070912},
     {82889.0 / 524892, 0.0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211}},
    {82889.0 / 524892 - 4586570599.0 / 29645900160.0, 0.0, 15625.0 / 83664 - 178811875.0 / 945068544,
     69875.0 / 102672 - 814220225.0 / 1159782912, -2260.0 / 8211 + 3700637.0 / 11593932, 0.25 - 61727.0 / 225920},
};

/* What each state's variance is about along the path, and below which its error no longer counts. */
static void choose_scales(Covariance *c, const double *jacobian) {
    double largest = 0.0;
    EACH_STATE(i) {
        const double lasting = c->path.length / (1.0 + c->path.length * fabs(jacobian[ROWS[i].pivot]));
        c->variances[i] = fabs(c->p[i * N_STATES + i]) + c->noise[i] * lasting;
        largest = maximum(largest, c->variances[i] * (1.0 / (NOMINALS[i] * NOMINALS[i])));
    }
    EACH_STATE(i) {
        const double usual = c->variances[i] > 0.0 ? c->variances[i] : largest * NOMINALS[i] * NOMINALS[i];
        c->floors[i] = 1e-12 * usual + DBL_MIN;
    }
}

/* The largest error that `error` in H makes in a standard deviation, as a multiple of the allowed one. */
static double covariance_error(Covariance *c, const double *restrict error) {
    double wrong[WIDTH] = {0}, whole[WIDTH] = {0}, largest = 0.0;
    EACH_STATE(j) ALONG_ROW(i) {
        const int k = j * WIDTH + i;
        wrong[i] += c->variances[j] * error[k] * error[k];
        whole[i] += c->variances[j] * c->next[k] * c->next[k];
    }
    EACH_STATE(i) {
        double ratio = wrong[i] / (whole[i] + c->added[i * WIDTH + i] + c->floors[i]);
        if (!is_finite(ratio) || !is_finite(whole[i])) ratio = DBL_MAX;
        if (ratio > largest) {
            largest = ratio;
            c->worst = i;
        }
    }
    return sqrt(largest) / c->tolerance;
}

/* Leaves H at back + h in `next` and its slope in the last of `slopes`, and returns the error ratio. */
static inline double try_transition(Covariance *c, const double *v, const Tableau *method, double back, double h) {
    double *restrict known = c->spare[0];
    UNROLLED for (int s = 1; s < method->stages; s++) {
        const double *jacobian = jacobian_on_path(&c->path, v, back + method->times[s] * h);
        const double shift = method->diagonal > 0.0 ? 1.0 / (method->diagonal * h) : 1.0;
        EACH_CELL(k) {
            double sum = method->a[s][0] * c->slopes[0][k];
            for (int j = 1; j < s; j++) if (method->a[s][j] != 0.0) sum += method->a[s][j] * c->slopes[j][k];
            c->next[k] = known[k] = shift * (c->transition[k] + h * sum);
        }
        if (method->diagonal > 0.0) {
            factorize(jacobian, shift, c->path.work.lu);
            divide_sparse(c->next, c->path.work.lu);
            EACH_CELL(k) c->slopes[s][k] = shift * c->next[k] - known[k];
        } else {
            multiply_sparse(c->slopes[s], jacobian, c->next);
        }
    }
    EACH_CELL(k) {
        double sum = method->error[0] * c->slopes[0][k];
        for (int j = 1; j < method->stages; j++) if (method->error[j] != 0.0) sum += method->error[j] * c->slopes[j][k];
        known[k] = h * sum;
    }
    return covariance_error(c, known);
}

/* Adds weight H' Q H at the share s of the step just tried, with H from Hermite's cubic. */
static void add_noise(Covariance *c, const double *end_slope, double h, double s, double weight) {
    const double r = 1.0 - s, late = s * s * (1.0 + 2.0 * r), leaving = h * s * r * r, arriving = -h * s * s * r;
    int rows = 0;
    EACH_STATE(j) if (c->noise[j] != 0.0) {
        double *restrict plain = c->spare[0] + rows * WIDTH, *restrict weighted = c->spare[1] + rows * WIDTH;
        const double factor = weight * h * c->noise[j];
        ALONG_ROW(i) {
            const int k = j * WIDTH + i;
            plain[i] = (1.0 - late) * c->transition[k] + late * c->next[k] + leaving * c->slopes[0][k] +
                       arriving * end_slope[k];
            weighted[i] = factor * plain[i];
        }
        rows++;
    }
    add_product(c->added, c->spare[1], c->spare[0], rows, 1);
}

/* Takes over the step just tried, and adds its noise by Gauss's rule. */
static void take_transition(Covariance *c, const Tableau *method, double h) {
    const double *end_slope = c->slopes[method->stages - 1];
    if (method == &BRIEF) {
        add_noise(c, end_slope, h, 0.21132486540518712, 0.5);
        add_noise(c, end_slope, h, 0.78867513459481288, 0.5);
    } else {
        add_noise(c, end_slope, h, 0.11270166537925831, 5.0 / 18);
        add_noise(c, end_slope, h, 0.5, 8.0 / 18);
        add_noise(c, end_slope, h, 0.88729833462074169, 5.0 / 18);
    }
    memcpy(c->transition, c->next, sizeof c->next);
    memcpy(c->slopes[0], end_slope, sizeof c->next);
}

/* added += H' a H, for a symmetric a. */
static void add_carried(Covariance *c, const double *a) {
    multiply(c->spare[1], a, c->transition);
    add_product(c->added, c->transition, c->spare[1], N_STATES, 1);
}

/* While J stays as it was, twice the time needs only H H. That passes the fast modes, and a path at rest, in few
 * steps. The error is what the new H lacks to fit the true J, over the time for which each mode remembers it. */
static int try_doubling(Covariance *c, const double *v, double back) {
    double *transposed = c->spare[0], *defect = c->spare[1];
    const double *jacobian = jacobian_on_path(&c->path, v, 2.0 * back);
    memset(transposed, 0, sizeof c->next);
    EACH_STATE(i) EACH_STATE(j) transposed[i * WIDTH + j] = c->transition[j * WIDTH + i];
    multiply(c->next, transposed, c->transition);
    for (int p = 0; p < N_ENTRIES; p++) c->path.work.lu[p] = jacobian[p] - c->frozen[p];
    multiply_sparse(defect, c->path.work.lu, c->next);
    factorize(jacobian, 1.0 / back, c->path.work.lu);
    divide_sparse(defect, c->path.work.lu);
    if (covariance_error(c, defect) > 1.0) return 0;
    mirror_lower_half(c->added);
    add_carried(c, c->added);
    memcpy(c->transition, c->next, sizeof c->next);
    multiply_sparse(c->slopes[0], jacobian, c->next);
    return 1;
}

/* Under fixedStep no step is tried again, and each is half as long as those before it together. */
static GENERAL const char *solve_transition(Covariance *c, const double *v, double fastest) {
    const double length = c->path.length;
    double back = 0.0, step = minimum(length, 2.5 * sqrt(sqrt(c->tolerance)) / fastest), growth = 5.0;
    if (c->is_fixed) step = maximum(step, 1e-12 * length);
    for (int tries = 0; back < length; tries++) {
        /* A step over many of the solver's could miss what those were short for. */
        const double left = length - back, reach = path_horizon(&c->path, back, 3) - back;
        const double h = minimum(reach, left <= 1.05 * step ? left : minimum(step, 0.5 * left));
        if (tries == MOST_COVARIANCE_STEPS) return "its variance needs too many steps";
        const double error = try_transition(c, v, &DAMPING, back, h);
        const double factor = minimum(growth, maximum(0.1, 0.9 / sqrt(sqrt(error))));
        if (error > (c->is_fixed ? 1e100 : 1.0)) {
            if (c->is_fixed || back + 0.1 * h == back) return "its variance runs away, or its rate has no finite slope";
            step = h * factor;
            growth = 1.0;
            continue;
        }
        take_transition(c, &DAMPING, h);
        const int is_first = back == 0.0;
        back = h == left ? length : back + h;
        if (c->is_fixed) step = maximum(step, 0.5 * back);
        else step = h < step && factor > 1.0 ? maximum(step, h * factor) : h * factor;
        growth = 5.0;
        if (is_first && 8.0 * back <= length) {
            /* Each doubling doubles the rounding error of the slow modes too. */
            const double horizon = minimum(path_horizon(&c->path, 0.0, 3), back * c->tolerance / (100.0 * DBL_EPSILON));
            memcpy(c->frozen, jacobian_on_path(&c->path, v, 0.5 * back), sizeof c->frozen);
            while (2.0 * back <= horizon && try_doubling(c, v, back)) back *= 2.0;
            step = maximum(step, 0.25 * back);
        }
    }
    return NULL;
}

static void covariance_begin(Covariance *c, double *p, const double *noise, double tolerance) {
    c->p = p;
    c->noise = noise;
    c->is_fixed = tolerance == 0.0;
    c->tolerance = c->is_fixed ? 1e-6 : minimum(maximum(COVARIANCE_SLACK * tolerance, TIGHTEST_COVARIANCE),
                                                LOOSEST_COVARIANCE);
    c->worst = c->path.count = 0;
}

/* Brings p up to date, while v still has the inputs and switches of the steps. Returns NULL, or else the cause of a
 * failure at the state c->worst; p is then as it was. */
static GENERAL const char *covariance_end(Covariance *c, const double *v) {
    if (c->path.count == 0) return NULL;
    const double *jacobian = c->path.work.jacobian, fastest = spectral_radius(jacobian, DBL_MAX);
    close_path(&c->path);
    choose_scales(c, jacobian);
    memset(c->transition, 0, sizeof c->transition);
    memset(c->added, 0, sizeof c->added);
    memset(c->slopes[0], 0, sizeof c->slopes[0]);
    EACH_STATE(i) {
        c->transition[i * WIDTH + i] = 1.0;
        for (int p = ROWS[i].start; p < ROWS[i].end; p++) c->slopes[0][COLUMNS[p] * WIDTH + i] = jacobian[p];
    }
    const double z = fastest * c->path.length;
    const char *cause = NULL;
    if (c->path.count == 1 && z * z * z < 48.0 * c->tolerance &&
        try_transition(c, v, &BRIEF, 0.0, c->path.length) <= 1.0) {
        take_transition(c, &BRIEF, c->path.length);
    } else {
        cause = solve_transition(c, v, is_finite(fastest) ? fastest : 0.0);
    }
    c->path.count = 0;
    if (cause) return cause;
    EACH_STATE(i) ALONG_ROW(j) c->spare[0][i * WIDTH + j] = j < N_STATES ? c->p[i * N_STATES + j] : 0.0;
    add_carried(c, c->spare[0]);
    EACH_STATE(i) if (!is_finite(c->added[i * WIDTH + i])) return c->worst = i, "its variance is not finite";
    EACH_STATE(i) for (int j = 0; j <= i; j++) {
        c->p[i * N_STATES + j] = c->p[j * N_STATES + i] = c->added[i * WIDTH + j];
    }
    return NULL;
}

/* Notes a step that the solver accepted, from x0 at the time `now` to x1. Returns as covariance_end does. */
static const char *covariance_follow(Covariance *c, const double *v, const double *x0, const double *x1, double now,
                                     double h) {
    if (h >= DBL_MIN) extend_path(&c->path, v, x0, x1, now, h);
    return c->path.count == MOST_PIECES ? covariance_end(c, v) : NULL;
}

#endif
