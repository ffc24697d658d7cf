/* Single steps of the transition matrix H and of the noise that it gathers, as biofmu_covariance.h defines them. */
#ifndef BIOFMU_TRANSITION_H
#define BIOFMU_TRANSITION_H

#include "biofmu_matrices.h"
#include "biofmu_model.h"
#include "biofmu_path.h"
#include "biofmu_tableaus.h"

/* Scratch only: nothing in it outlasts covariance_end. The matrices come first, where they are aligned. */
typedef struct {
    double transition[CELLS], added[CELLS]; /* H, and the lower half of the integral so far */
    double next[CELLS], slopes[MOST_STAGES][CELLS], spare[2][CELLS];
    double factors[N_ENTRIES][LANES]; /* of each implicit stage, and for surviving_error */
    double *p;
    const double *noise;
    double tolerance, jump_error; /* the part of the last error ratio that came from jumps in J */
    int is_fixed, vector, worst;
    Path path;
    Columns columns;
    double variances[N_STATES], floors[N_STATES]; /* the scales for errors */
    double first[N_ENTRIES];                      /* J at the start of a step */
    double jacobians[INNER_TIMES][N_ENTRIES + 1]; /* and at its other stages */
    double frozen[N_ENTRIES], jumps[N_ENTRIES];   /* J as doubling takes it; see find_jumps */
} Covariance;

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
static inline double covariance_error(Covariance *c, const double *restrict error) {
    double wrong[WIDTH], whole[WIDTH], largest = 0.0;
    sum_squares(c->vector, wrong, c->variances, error);
    sum_squares(c->vector, whole, c->variances, c->next);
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
    double wrong[WIDTH], largest = 0.0;
    sum_squares(c->vector, wrong, c->noise, error);
    EACH_STATE(i) largest = maximum(largest, wrong[i] / (c->variances[i] + c->added[i * WIDTH + i] + c->floors[i]));
    return sqrt(largest * span) / c->tolerance;
}

/* The same for what is left of the error after `span`, the rest of the path, by three implicit Euler steps. */
static double surviving_error(Covariance *c, double *error, double span) {
    const double shift = 3.0 / span;
    const Term scaled = {shift * shift * shift, error};
    const double *lu = (const double *)c->factors + INNER_TIMES;
    for (int step = 0; step < 3; step++) divide_sparse(c->vector, error, error, lu, LANES, &c->columns);
    combine(c->vector, c->spare[1], &scaled, 1);
    return covariance_error(c, c->spare[1]);
}

/* The pair's estimate sees only a hundredth of the error from a jump in J, as at a corner of a rate. The fifth
 * difference over the stages is at least such a jump, and next to nothing where J is smooth. Notes each jump's effect
 * on the step, and returns whether there is one. */
static INLINED int find_jumps(Covariance *c, const double *weights, double h) {
    double excess[N_ENTRIES];
    int found = 0;
    for (int p = 0; p < N_ENTRIES; p++) {
        const double first = c->first[p], last = c->jacobians[INNER_TIMES - 1][p];
        double jump = 0.0;
        UNROLLED for (int s = 0; s < INNER_TIMES; s++) jump += weights[s] * (c->jacobians[s][p] - first);
        excess[p] = fabs(jump) > 0.1 * fabs(last - first) + c->tolerance * fabs(last) ? jump : 0.0;
        found |= excess[p] != 0.0;
    }
    if (found) for (int p = 0; p < N_ENTRIES; p++) {
        c->jumps[p] = 0.1 * h * excess[p] / (1.0 + 0.25 * h * fabs(c->first[ROWS[COLUMNS[p]].pivot]));
    }
    return found;
}

/* Appends `factor` times the first slopes, by their weights, and returns the new count. */
static INLINED int list_slopes(const Covariance *c, Term *terms, int count, double factor, const double *weights,
                               int slopes) {
    UNROLLED for (int j = 0; j < slopes; j++) if (weights[j] != 0.0) {
        terms[count].factor = factor * weights[j];
        terms[count++].matrix = c->slopes[j];
    }
    return count;
}

static INLINED int count_times(const Tableau *method) {
    return method->stages - 1 < INNER_TIMES ? method->stages - 1 : INNER_TIMES;
}

/* Leaves H at back + h in `next`, its slope in the last of `slopes` and its error in spare[0].
 * Returns the error ratio. */
static INLINED double try_transition(Covariance *c, const double *v, const Tableau *method, double back, double h) {
    double *known = c->spare[0];
    const double shift = method->diagonal > 0.0 ? 1.0 / (method->diagonal * h) : 1.0;
    const int times = count_times(method);
    Term terms[MOST_STAGES + 1] = {{shift, c->transition}};
    jacobians_on_path(&c->path, v, back, h, method->times + 1, times, c->jacobians);
    if (method->diagonal > 0.0) {
        const double *jacobians[LANES];
        double shifts[LANES];
        EACH_LANE(k) {
            jacobians[k] = c->jacobians[k < times ? k : times - 1];
            shifts[k] = k < times ? shift : 3.0 / maximum(c->path.length - back - h, h);
        }
        factorize_lanes(c->vector, c->factors, jacobians, shifts);
    }
    UNROLLED for (int s = 1; s < method->stages; s++) {
        const int count = list_slopes(c, terms, 1, shift * h, method->a[s], s);
        if (method->diagonal > 0.0) {
            const Term slope[2] = {{shift, c->next}, {-1.0, known}};
            combine(c->vector, known, terms, count);
            divide_sparse(c->vector, c->next, known, (const double *)c->factors + s - 1, LANES, &c->columns);
            combine(c->vector, c->slopes[s], slope, 2);
        } else {
            combine(c->vector, c->next, terms, count);
            multiply_sparse(c->vector, c->slopes[s], c->jacobians[(s < times ? s : times) - 1], c->next);
        }
    }
    combine(c->vector, known, terms, list_slopes(c, terms, 0, h, method->error, method->stages));
    c->jump_error = 0.0;
    if (times == INNER_TIMES && find_jumps(c, method->jump, h)) {
        multiply_sparse(c->vector, c->spare[1], c->jumps, c->next);
        c->jump_error = covariance_error(c, c->spare[1]);
        EACH_CELL(k) known[k] += c->spare[1][k];
    }
    return covariance_error(c, known);
}

/* Adds weight H' Q H at the share s of the step just tried, with H from Hermite's cubic and any bulge. */
static INLINED void add_noise(Covariance *c, const Tableau *method, double h, double s, double weight) {
    const double r = 1.0 - s, late = s * s * (1.0 + 2.0 * r);
    const Term terms[5] = {{1.0 - late, c->transition}, {late, c->next}, {h * s * r * r, c->slopes[0]},
                           {-h * s * s * r, c->slopes[method->stages - 1]}, {s * s * r * r, c->slopes[1]}};
    combine(c->vector, c->spare[0], terms, method == &SMOOTH ? 5 : 4);
    weigh_rows(c->vector, c->spare[1], weight * h, c->noise, c->spare[0]);
    add_product(c->vector, c->added, c->spare[1], c->spare[0], 1);
}

/* Takes over the step just tried, and adds its noise by Gauss's rule. */
static INLINED void take_transition(Covariance *c, const Tableau *method, double h) {
    static const double TWO[][2] = {{0.21132486540518712, 0.5}, {0.78867513459481288, 0.5}};
    static const double THREE[][2] = {
        {0.11270166537925831, 5.0 / 18}, {0.5, 8.0 / 18}, {0.88729833462074169, 5.0 / 18},
    };
    const int points = method == &BRIEF ? 2 : 3;
    if (method == &SMOOTH) {
        Term terms[MOST_STAGES];
        combine(c->vector, c->slopes[1], terms, list_slopes(c, terms, 0, h, SMOOTH_BULGE, MOST_STAGES));
    }
    for (int k = 0; k < points; k++) {
        const double *point = points == 2 ? TWO[k] : THREE[k];
        add_noise(c, method, h, point[0], point[1]);
    }
    memcpy(c->first, c->jacobians[count_times(method) - 1], sizeof c->first);
    memcpy(c->transition, c->next, sizeof c->next);
    memcpy(c->slopes[0], c->slopes[method->stages - 1], sizeof c->next);
}

/* added += H' a H, for a symmetric a. */
static INLINED void add_carried(Covariance *c, const double *a) {
    multiply(c->vector, c->spare[1], a, c->transition);
    add_product(c->vector, c->added, c->transition, c->spare[1], 1);
}

/* While J stays as it was, twice the time needs only H H. That passes the fast modes, and a path at rest, in few
 * steps. The error is what the new H lacks to fit the true J, over the time for which each mode remembers it. */
static int try_doubling(Covariance *c, const double *v, double back) {
    double *transposed = c->spare[0], *defect = c->spare[1];
    const double *jacobian = jacobian_on_path(&c->path, v, 2.0 * back);
    transpose(transposed, c->transition);
    multiply(c->vector, c->next, transposed, c->transition);
    for (int p = 0; p < N_ENTRIES; p++) c->path.work.lu[p] = jacobian[p] - c->frozen[p];
    multiply_sparse(c->vector, defect, c->path.work.lu, c->next);
    factorize(jacobian, 1.0 / back, c->path.work.lu);
    divide_sparse(c->vector, defect, defect, c->path.work.lu, 1, &c->columns);
    if (covariance_error(c, defect) > 1.0) return 0;
    mirror_lower_half(c->added);
    add_carried(c, c->added);
    memcpy(c->transition, c->next, sizeof c->next);
    return 1;
}

#endif
