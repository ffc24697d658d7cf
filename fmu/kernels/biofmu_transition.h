/* Single steps of the transition matrix H and of the noise that it gathers, as biofmu_covariance.h defines them. */
#ifndef BIOFMU_TRANSITION_H
#define BIOFMU_TRANSITION_H

#include "biofmu_matrices.h"
#include "biofmu_model.h"
#include "biofmu_path.h"

/* Each tableau gets its own code, with its numbers in it. */
#ifdef __GNUC__
#define INLINED inline __attribute__((always_inline))
#else
#define INLINED inline
#endif

enum { MOST_STAGES = 6 };

/* Scratch only: nothing in it outlasts covariance_end. */
typedef struct {
    double *p;
    const double *noise;
    double tolerance, jump_error; /* the part of the last error ratio that came from jumps in J */
    int is_fixed, worst;
    Path path;
    Columns columns;
    double variances[N_STATES], floors[N_STATES]; /* the scales for errors */
    double transition[CELLS], added[CELLS];       /* H, and the lower half of the integral so far */
    double first[N_ENTRIES], last[N_ENTRIES];     /* J at the ends of a step */
    double frozen[N_ENTRIES], jumps[N_ENTRIES];   /* J as doubling takes it; see find_jumps */
    double factors[N_ENTRIES][LANES];             /* of each implicit stage */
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

/* The same for what the error does to the noise that H carries during `span`, against each state's usual variance. */
static double noise_error(const Covariance *c, const double *restrict error, double span) {
    double wrong[WIDTH] = {0}, largest = 0.0;
    EACH_STATE(j) ALONG_ROW(i) wrong[i] += c->noise[j] * error[j * WIDTH + i] * error[j * WIDTH + i];
    EACH_STATE(i) largest = maximum(largest, wrong[i] / (c->variances[i] + c->added[i * WIDTH + i] + c->floors[i]));
    return sqrt(largest * span) / c->tolerance;
}

/* The same for what is left of the error after `span`, by three implicit Euler steps with the last J. */
static double surviving_error(Covariance *c, double *error, double span) {
    const double shift = 3.0 / span;
    factorize(c->last, shift, c->path.work.lu);
    for (int step = 0; step < 3; step++) divide_sparse(error, c->path.work.lu, 1, &c->columns);
    EACH_CELL(k) error[k] *= shift * shift * shift;
    return covariance_error(c, error);
}

/* The pair's estimate sees only a hundredth of the error from a jump in J, as at a corner of a rate. The fifth
 * difference over the stages is at least such a jump, and next to nothing where J is smooth. Notes each jump's effect
 * on the step, and returns whether there is one. */
static int find_jumps(Covariance *c, double h) {
    static const double WEIGHTS[MOST_STAGES - 1] = {
        -49.59297052154196, 15.73883664612921, 46.71343969827952, -16.45443136126366, 4.59512553839689,
    };
    int found = 0;
    for (int p = 0; p < N_ENTRIES; p++) {
        const double first = c->first[p], last = c->factors[p][MOST_STAGES - 2];
        double jump = 0.0;
        UNROLLED for (int s = 0; s < MOST_STAGES - 1; s++) jump += WEIGHTS[s] * (c->factors[p][s] - first);
        c->jumps[p] = 0.0;
        if (fabs(jump) > 0.1 * fabs(last - first) + c->tolerance * fabs(last)) {
            c->jumps[p] = 0.1 * h * jump / (1.0 + 0.25 * h * fabs(c->first[ROWS[COLUMNS[p]].pivot]));
            found = 1;
        }
    }
    return found;
}

/* Leaves H at back + h in `next`, its slope in the last of `slopes` and its error in spare[0].
 * Returns the error ratio. */
static INLINED double try_transition(Covariance *c, const double *v, const Tableau *method, double back, double h) {
    double *known = c->spare[0];
    const double shift = method->diagonal > 0.0 ? 1.0 / (method->diagonal * h) : 1.0;
    int has_jumps = 0;
    if (method->diagonal > 0.0) {
        const double *jacobian = NULL;
        for (int s = 1; s <= LANES; s++) {
            if (s < method->stages) jacobian = jacobian_on_path(&c->path, v, back + method->times[s] * h);
            for (int p = 0; p < N_ENTRIES; p++) c->factors[p][s - 1] = jacobian[p];
        }
        memcpy(c->last, jacobian, sizeof c->last);
        has_jumps = find_jumps(c, h);
        factorize_lanes(c->factors, shift);
    }
    UNROLLED for (int s = 1; s < method->stages; s++) {
        EACH_CELL(k) {
            double sum = method->a[s][0] * c->slopes[0][k];
            UNROLLED for (int j = 1; j < s; j++) if (method->a[s][j] != 0.0) sum += method->a[s][j] * c->slopes[j][k];
            c->next[k] = known[k] = shift * (c->transition[k] + h * sum);
        }
        if (method->diagonal > 0.0) {
            divide_sparse(c->next, (const double *)c->factors + s - 1, LANES, &c->columns);
            EACH_CELL(k) c->slopes[s][k] = shift * c->next[k] - known[k];
        } else {
            multiply_sparse(c->slopes[s], jacobian_on_path(&c->path, v, back + method->times[s] * h), c->next);
        }
    }
    EACH_CELL(k) {
        double sum = method->error[0] * c->slopes[0][k];
        UNROLLED for (int j = 1; j < method->stages; j++) {
            if (method->error[j] != 0.0) sum += method->error[j] * c->slopes[j][k];
        }
        known[k] = h * sum;
    }
    c->jump_error = 0.0;
    if (has_jumps) {
        multiply_sparse(c->spare[1], c->jumps, c->next);
        c->jump_error = covariance_error(c, c->spare[1]);
        EACH_CELL(k) known[k] += c->spare[1][k];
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
        memcpy(c->first, c->last, sizeof c->first);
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
    divide_sparse(defect, c->path.work.lu, 1, &c->columns);
    if (covariance_error(c, defect) > 1.0) return 0;
    mirror_lower_half(c->added);
    add_carried(c, c->added);
    memcpy(c->transition, c->next, sizeof c->next);
    return 1;
}

#endif
