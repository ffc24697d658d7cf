/* Carries a covariance along the solver's path by P' = J P + P J' + Q, with Q diagonal.
 *
 * Let H(t) be the transposed transition matrix from t before the path's end to that end. Then H(0) = I, dH/dt = J' H,
 * and over a path of length T the new P is H(T)' P H(T) plus the integral of H' Q H. Both parts are positive
 * semidefinite whatever the error in H, since the quadrature has positive weights. The equation for H has the sparse
 * factors of the states' own, and going backwards meets the fast modes once for a path, not once for each step.
 * It has its own error control, for P still moves when the states rest. */
#ifndef BIOFMU_COVARIANCE_H
#define BIOFMU_COVARIANCE_H

#include "biofmu_instant.h"
#include "biofmu_matrices.h"
#include "biofmu_model.h"
#include "biofmu_path.h"
#include "biofmu_transition.h"

enum { MOST_COVARIANCE_STEPS = 100000 };

/* The tolerance for P is this multiple of the states'. Its estimates are of a lower order, and overstate the error. */
#define COVARIANCE_SLACK 100.0
#define LOOSEST_COVARIANCE 1e-4
#define TIGHTEST_COVARIANCE 1e-13
/* The explicit pair of order 5 overstates it by this much more than the implicit one. */
#define SMOOTH_SLACK 3.0

/* Most of H's error is in modes that have died by the path's start, and it then harms only the noise. So a step may
 * exceed the tolerance by this factor, on credit, if little of its error survives. Modes that oscillate or grow, and
 * variances that collapse, mislead that estimate. They show at the end, and the path is then solved again. */
#define MOST_CREDIT 3000.0

typedef struct {
    double limit, longest; /* the steps that may be taken on credit, and the longest that was */
    double survivors;      /* near the path's start: the least error ratio, over the step to the fourth power */
} Credit;

static inline double fourth_power(double a) { return a * a * (a * a); }

/* The error ratio of the step just tried, with what credit it may have. */
static double discounted(Covariance *c, const Credit *credit, double error, double back, double h) {
    const double left = c->path.length - back - h;
    if (credit->limit == 0.0 || back == 0.0 || left < h) return error;
    double least = maximum(error / MOST_CREDIT, 0.6 * fourth_power(h / credit->limit));
    if (least < error) least = maximum(least, noise_error(c, c->spare[0], back + h));
    if (least < error) least = maximum(least, surviving_error(c, c->spare[0], left));
    return least < error ? least : error;
}

static int is_repaid(const Covariance *c, const Credit *credit) {
    if (credit->longest == 0.0) return 1;
    EACH_STATE(i) if (!(25.0 * c->added[i * WIDTH + i] >= c->variances[i])) return 0;
    return credit->survivors * fourth_power(credit->longest / c->path.length) <= 3.0;
}

static inline void reset_transition(Covariance *c, const double *jacobian) {
    memcpy(c->first, jacobian, sizeof c->first);
    memset(c->transition, 0, sizeof c->transition);
    memset(c->added, 0, sizeof c->added);
    memset(c->slopes[0], 0, sizeof c->slopes[0]);
    UNROLLED_IF_TINY EACH_STATE(i) {
        c->transition[i * WIDTH + i] = 1.0;
        for (int p = ROWS[i].start; p < ROWS[i].end; p++) c->slopes[0][COLUMNS[p] * WIDTH + i] = jacobian[p];
    }
}

/* Doubles the first step for as long as that is accurate, and returns how far back it came. */
static double double_first_step(Covariance *c, const double *v, double back) {
    /* Each doubling doubles the slow modes' error too: that from rounding, and from a jump in J. */
    const double error = 100.0 * DBL_EPSILON / c->tolerance + c->jump_error;
    const double horizon = minimum(path_horizon(&c->path, 0.0, 3), back / error);
    memcpy(c->frozen, jacobian_on_path(&c->path, v, 0.5 * back), sizeof c->frozen);
    while (2.0 * back <= horizon && try_doubling(c, v, back)) back *= 2.0;
    memcpy(c->first, jacobian_on_path(&c->path, v, back), sizeof c->first);
    multiply_sparse(c->vector, c->slopes[0], c->first, c->transition);
    return back;
}

/* Under fixedStep no step is tried again, and each is half as long as those before it together. */
static GENERAL const char *solve_transition(Covariance *c, const double *v, double step, Credit *credit) {
    const double length = c->path.length;
    double back = 0.0, growth = 5.0;
    for (int tries = 0; back < length; tries++) {
        /* A step over many of the solver's could miss what those were short for. */
        const double left = length - back, reach = path_horizon(&c->path, back, 3) - back;
        const double h = minimum(reach, left <= 1.05 * step ? left : minimum(step, 0.5 * left));
        if (tries == MOST_COVARIANCE_STEPS) return "its variance needs too many steps";
        const double strict = try_transition(c, v, &DAMPING, back, h);
        const double error = discounted(c, credit, strict, back, h);
        const double next = h * minimum(growth, maximum(0.1, 0.9 / sqrt(sqrt(error))));
        if (error > (c->is_fixed ? 1e100 : 1.0)) {
            if (c->is_fixed || back + 0.1 * h == back) return "its variance runs away, or its rate has no finite slope";
            step = next;
            growth = 1.0;
            continue;
        }
        take_transition(c, &DAMPING, h);
        if (strict > 1.0 && !c->is_fixed) credit->longest = maximum(credit->longest, h);
        if (h >= left - 0.2 * length) credit->survivors = minimum(credit->survivors, strict * fourth_power(length / h));
        if (back == 0.0 && 8.0 * h <= length) {
            back = double_first_step(c, v, h);
            step = maximum(maximum(h, 0.25 * back), minimum(2.0 * back, 0.5 * credit->limit));
        } else {
            back = h == left ? length : back + h;
            if (!c->is_fixed) step = h < step && next > h ? maximum(step, next) : next;
        }
        if (c->is_fixed) step = maximum(step, 0.5 * back);
        growth = 5.0;
    }
    return NULL;
}

/* Completes the new P in `added`. */
static INLINED void add_old_covariance(Covariance *c) {
    EACH_STATE(i) ALONG_ROW(j) c->spare[0][i * WIDTH + j] = j < N_STATES ? c->p[i * N_STATES + j] : 0.0;
    add_carried(c, c->spare[0]);
}

/* Gives up if the path is stiff after all, or rough. */
static INLINED void solve_explicitly_with(int vector, Covariance *c, const double *v, double step, int *is_solved) {
    const double length = c->path.length;
    double back = 0.0;
    (void)vector;
    for (int tries = 8 * c->path.count + 8; tries > 0 && back < length; tries--) {
        const double left = length - back, reach = path_horizon(&c->path, back, 3) - back;
        const double h = minimum(reach, left / ceil(left / (1.1 * step)));
        const double error = try_transition(c, v, &SMOOTH, back, h) * (1.0 / SMOOTH_SLACK) + c->jump_error;
        step = h * minimum(4.0, maximum(0.1, 0.85 / sqrt(sqrt(error))));
        if (!(error <= 1.0)) continue;
        take_transition(c, &SMOOTH, h);
        back = h == left ? length : back + h;
    }
    *is_solved = back >= length;
    if (*is_solved) add_old_covariance(c);
}
RUN_OF_OPERATIONS(solve_explicitly, (int vector, Covariance *c, const double *v, double step, int *is_solved),
                  c, v, step, is_solved)

/* The whole path in one step, if that is accurate. */
static INLINED void solve_briefly_with(int vector, Covariance *c, const double *v, int *is_solved) {
    (void)vector;
    *is_solved = try_transition(c, v, &BRIEF, 0.0, c->path.length) <= 1.0;
    if (!*is_solved) return;
    take_transition(c, &BRIEF, c->path.length);
    add_old_covariance(c);
}
RUN_OF_OPERATIONS(solve_briefly, (int vector, Covariance *c, const double *v, int *is_solved), c, v, is_solved)

static const char *solve_covariance(Covariance *c, const double *v) {
    const double *jacobian = c->path.work.jacobian, length = c->path.length;
    const double turns = spectral_radius(jacobian, DBL_MAX) * length;
    int is_solved = 0;
    choose_scales(c, jacobian);
    reset_transition(c, jacobian);
    if (c->path.count == 1 && turns * turns * turns < 48.0 * c->tolerance) solve_briefly(c->vector, c, v, &is_solved);
    if (is_solved) return NULL;
    /* The share of its time constant over which a mode is accurate in one implicit step. */
    const double share = 3.0 * sqrt(sqrt(c->tolerance));
    if (!c->path.is_stiff && !c->is_fixed) {
        solve_explicitly(c->vector, c, v, length * minimum(1.0, 2.7 * share / turns), &is_solved);
        if (is_solved) return NULL;
        reset_transition(c, jacobian_on_path(&c->path, v, 0.0));
    }
    if (!IS_TINY) list_columns(&c->columns);
    const double first = length * (turns > share ? maximum(share / turns, c->is_fixed ? 1e-12 : DBL_EPSILON) : 1.0);
    Credit credit = {c->is_fixed ? 0.0 : share * length, 0.0, DBL_MAX};
    for (;;) {
        const char *cause = solve_transition(c, v, first, &credit);
        if (cause) return cause;
        add_old_covariance(c);
        if (is_repaid(c, &credit)) return NULL;
        credit.limit = credit.longest = 0.0;
        reset_transition(c, jacobian_on_path(&c->path, v, 0.0));
    }
}

/* Once for an instance. The model never writes the entries of J that are always 0. */
static void covariance_prepare(Covariance *c) {
    c->vector = widest_vector();
    memset(c->jacobians, 0, sizeof c->jacobians);
    memset(c->path.work.jacobian, 0, sizeof c->path.work.jacobian);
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
    close_path(&c->path);
    const char *cause = solve_covariance(c, v);
    c->path.count = 0;
    if (cause) return cause;
    EACH_STATE(i) if (!is_finite(c->added[i * WIDTH + i])) return c->worst = i, "its variance is not finite";
    EACH_STATE(i) for (int j = 0; j <= i; j++) {
        c->p[i * N_STATES + j] = c->p[j * N_STATES + i] = c->added[i * WIDTH + j];
    }
    return NULL;
}

/* Notes a step that the solver accepted, from x0 at the time `now` to x1. Returns as covariance_end does. */
static const char *covariance_follow(Covariance *c, const double *v, const double *x0, const double *x1, double now,
                                     double h, const Workspace *stiff) {
    Path *path = &c->path;
    if (!(h >= DBL_MIN)) return NULL;
    if (path->count == 0) begin_path(path);
    model_jacobian(v, x1, now + h, path->work.roots, path->work.jacobian);
    if (path->count == 0 && is_instant(c, v, x0, x1, now, h)) return pass_instant(c, h), NULL;
    extend_path(path, v, x0, x1, now, h, stiff);
    return path->count == MOST_PIECES ? covariance_end(c, v) : NULL;
}

#endif
