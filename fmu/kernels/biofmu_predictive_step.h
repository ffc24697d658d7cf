/* One Runge-Kutta step of the reactor, explicit or implicit, with the exact derivatives of that step. */
#ifndef BIOFMU_PREDICTIVE_STEP_H
#define BIOFMU_PREDICTIVE_STEP_H

#include "biofmu_predictive_work.h"
#include "biofmu_sparse.h"

/* The relative error of the states that one step may have. */
#define STEP_TOLERANCE 1e-7

/* That of their derivatives by the inputs. Without it, a reactor at rest would be crossed in one step, however it
 * answers to a move. The implicit pair overestimates its error far more. */
static inline double tangent_tolerance(const Tableau *pair) { return pair->diagonal > 0.0 ? 3e-5 : 1e-6; }

/* What an implicit stage may have left, as a share of the allowed error. */
#define STAGE_TOLERANCE 0.01
enum { MOST_CORRECTIONS = 10 };

/* How far, in nominals, a point is moved off a place with an infinite slope, such as the 0 of a square root. */
#define NUDGE 1e-12

typedef void PointFunction(const double *v, const double *steady, const double *point, double *roots, double *values);

static inline int are_finite(const double *values, int count) {
    int finite = 1;
    for (int i = 0; i < count; i++) finite &= is_finite(values[i]);
    return finite;
}

static RARE int slopes_nearby(const Problem *problem, Stepper *s, PointFunction *slopes, double *values, int count) {
    memcpy(s->nudged, s->point, sizeof s->point);
    ACROSS(c) s->nudged[c] += NUDGE * problem->nominals[c];
    slopes(problem->v, problem->steady, s->nudged, s->roots, values);
    return are_finite(values, count);
}

/* The rates' derivatives at the point: by the states in the places of the factors, a 0, then by the inputs. */
static inline int find_slopes(const Problem *problem, Stepper *s) {
    kernel_slopes(problem->v, problem->steady, s->point, s->roots, s->slopes);
    return are_finite(s->slopes, N_SLOPES) || slopes_nearby(problem, s, kernel_slopes, s->slopes, N_SLOPES);
}

static inline double input_slope(const Problem *problem, const Stepper *s, int i, int a) {
    return s->slopes[N_ENTRIES + 1 + i * N_MOVES + a] * problem->nominals[N_PREDICTED + a];
}

static inline double error_scale(const Problem *problem, const Stepper *s, int i) {
    const double first = fabs(s->x[i]), last = fabs(s->point[i]);
    return problem->floors[i] + (first > last ? first : last);
}

/* The rates at the point, and their tangents. */
static inline int explicit_stage(const Problem *problem, Stepper *s, int stage) {
    kernel_rates(problem->v, problem->steady, s->point, s->roots, s->rates[stage]);
    if (!find_slopes(problem, s)) return 0;
    EACH_PREDICTED(i) {
        double *restrict row = s->rate_tangents[stage][i];
        ACROSS(c) row[c] = c < N_PREDICTED ? 0.0 : input_slope(problem, s, i, c - N_PREDICTED);
        for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
            ACROSS(c) row[c] += s->slopes[p] * s->stage_tangents[COLUMNS[p]][c];
        }
    }
    return 1;
}

static inline void subtract_row(double *restrict row, double factor, const double *restrict other) {
    ACROSS(c) row[c] -= factor * other[c];
}

/* As back_substitute, in place, for all columns at once. */
static void substitute_rows(const double *lu, double (*rows)[WIDTH]) {
    EACH_PREDICTED(step) {
        const int i = ORDER[step];
        for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) subtract_row(rows[i], lu[p], rows[COLUMNS[p]]);
    }
    for (int step = N_PREDICTED - 1; step >= 0; step--) {
        const int i = ORDER[step];
        for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) subtract_row(rows[i], lu[p], rows[COLUMNS[p]]);
        ACROSS(c) rows[i][c] *= lu[ROWS[i].pivot];
    }
}

/* Newton's method for shift * (point - known) = rates(point), with the factors of the stage before. */
static int solve_stage(const Problem *problem, Stepper *s, double shift) {
    double last = DBL_MAX;
    for (int corrections = 0; corrections < MOST_CORRECTIONS; corrections++) {
        double size = 0.0;
        kernel_rates(problem->v, problem->steady, s->point, s->roots, s->right);
        EACH_PREDICTED(i) s->right[i] -= shift * (s->point[i] - s->known[i]);
        back_substitute(s->lu, s->right, s->solved);
        EACH_PREDICTED(i) {
            s->point[i] += s->solved[i];
            size = maximum(size, fabs(s->solved[i]) / error_scale(problem, s, i));
        }
        if (!(size < last)) return size <= STEP_TOLERANCE * STAGE_TOLERANCE;
        const double left = corrections == 0 ? size : size * size / (last - size);
        if (left <= STEP_TOLERANCE * STAGE_TOLERANCE) return 1;
        last = size;
    }
    return 0;
}

/* The point and its tangents come as the stage's explicit part. The tangents follow from the stage's equation. */
static int implicit_stage(const Problem *problem, Stepper *s, int stage, double shift) {
    memcpy(s->known, s->point, sizeof s->known);
    memcpy(s->known_tangents, s->stage_tangents, sizeof s->known_tangents);
    EACH_PREDICTED(i) s->point[i] += s->rates[stage - 1][i] / shift;
    if (!solve_stage(problem, s, shift) || !find_slopes(problem, s)) return 0;
    factorize(s->slopes, shift, s->lu);
    EACH_PREDICTED(i) {
        s->rates[stage][i] = shift * (s->point[i] - s->known[i]);
        ACROSS(c) s->stage_tangents[i][c] *= shift;
        EACH_MOVE(a) s->stage_tangents[i][N_PREDICTED + a] += input_slope(problem, s, i, a);
    }
    substitute_rows(s->lu, s->stage_tangents);
    EACH_PREDICTED(i) {
        ACROSS(c) s->rate_tangents[stage][i][c] = shift * (s->stage_tangents[i][c] - s->known_tangents[i][c]);
    }
    return 1;
}

/* The largest error as a multiple of the allowed one: of the states, or with an input `a` of their tangents by it. */
static inline double step_error(const Problem *problem, Stepper *s, const Tableau *pair, double h, int a) {
    double largest = 0.0;
    EACH_PREDICTED(i) {
        double sum = 0.0;
        for (int j = 0; j < pair->stages; j++) {
            sum += pair->error[j] * (a < 0 ? s->rates[j][i] : s->rate_tangents[j][i][N_PREDICTED + a]);
        }
        s->right[i] = pair->diagonal > 0.0 ? sum / pair->diagonal : h * sum;
    }
    /* This damps the estimate for the fast modes, as the step itself damps their error (Shampine). */
    if (pair->diagonal > 0.0) back_substitute(s->lu, s->right, s->solved);
    EACH_PREDICTED(i) {
        const double scale = error_scale(problem, s, i);
        const double size = a < 0 ? scale : scale + problem->nominals[i] + fabs(s->stage_tangents[i][N_PREDICTED + a]);
        const double allowed = size * (a < 0 ? STEP_TOLERANCE : tangent_tolerance(pair));
        largest = maximum(largest, fabs(pair->diagonal > 0.0 ? s->solved[i] : s->right[i]) / allowed);
    }
    return largest;
}

/* Rate laws such as Monod's have a pole just below 0, which the error estimate does not see. */
static inline int leaps_below_zero(const Problem *problem, const Stepper *s) {
    int leaps = 0;
    EACH_PREDICTED(i) {
        const double margin = STEP_TOLERANCE * problem->floors[i];
        leaps |= problem->is_amount[i] && s->x[i] > margin && s->point[i] < -margin;
    }
    return leaps;
}

/* From x at `time`, whose rates and slopes are known, to the point. Returns the error ratio, or NaN. */
static inline double try_step(const Problem *problem, Stepper *s, const Tableau *pair, double time, double h) {
    const double shift = pair->diagonal > 0.0 ? 1.0 / (h * pair->diagonal) : 0.0;
    if (pair->diagonal > 0.0) factorize(s->slopes, shift, s->lu);
    for (int stage = 1; stage < pair->stages; stage++) {
        EACH_PREDICTED(i) {
            double *restrict row = s->stage_tangents[i], sum = s->x[i];
            ACROSS(c) row[c] = s->tangents[i][c];
            for (int j = 0; j < stage; j++) {
                const double weight = h * pair->a[stage][j];
                sum += weight * s->rates[j][i];
                ACROSS(c) row[c] += weight * s->rate_tangents[j][i][c];
            }
            s->point[i] = sum;
        }
        s->point[P_TIME] = clamp(time + pair->times[stage] * h, s->earliest, s->latest);
        if (!(pair->diagonal > 0.0 ? implicit_stage(problem, s, stage, shift) : explicit_stage(problem, s, stage))) {
            return NAN;
        }
    }
    if (!are_finite(s->point, N_PREDICTED) || leaps_below_zero(problem, s)) return NAN;
    double error = step_error(problem, s, pair, h, -1);
    EACH_MOVE(a) error = maximum(error, step_error(problem, s, pair, h, a));
    return s->strictness * error;
}

#endif
