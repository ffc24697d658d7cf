/* Predicts one period of a plan: its end, its cost, and their derivatives.
 *
 * A step is a whole fraction of what is left of its span, near a length from a fixed ladder. So a small change of the
 * plan mostly leaves the steps as they are, and the cost is as smooth as the reactor. */
#ifndef BIOFMU_PREDICTIVE_PREDICTION_H
#define BIOFMU_PREDICTIVE_PREDICTION_H

#include "biofmu_predictive_step.h"
#include "biofmu_switches.h"

/* Rejected steps count too. */
enum { MOST_STEPS_PER_PERIOD = 5000 };

/* As a share of the period. */
#define SHORTEST_STEP 1e-14

/* The step times the largest eigenvalue's size, above which the implicit pair takes over, and below which it ends. */
#define STIFF_ABOVE 2.0
#define STIFF_UNTIL 0.5

/* The factor for the next step, a power of the square root of 2. The error grows as the step to the 4th or 5th. */
static inline double step_factor(double error, int is_implicit) {
    const double rung = is_implicit ? 4.0 : 5.66;
    double factor = 4.0;
    if (!is_finite(error)) return 0.25;
    error *= rung * rung * rung * rung;
    for (int rungs = 0; rungs < 10 && error > 0.7; rungs++) {
        error /= rung;
        factor *= 0.70710678118654752;
    }
    return factor;
}

/* Puts the point back to x, and finds the first stage there. */
static int begin_step(const Problem *problem, Stepper *s, double time) {
    memcpy(s->point, s->x, sizeof s->x);
    memcpy(s->stage_tangents, s->tangents, sizeof s->tangents);
    s->point[P_TIME] = clamp(time, s->earliest, s->latest);
    return explicit_stage(problem, s, 0) && are_finite(s->rates[0], N_PREDICTED);
}

/* The last stage is the next step's first. */
static inline void accept_step(Stepper *s, int last_stage) {
    memcpy(s->x, s->point, sizeof s->x);
    memcpy(s->tangents, s->stage_tangents, sizeof s->tangents);
    memcpy(s->rates[0], s->rates[last_stage], sizeof s->rates[0]);
    memcpy(s->rate_tangents[0], s->rate_tangents[last_stage], sizeof s->rate_tangents[0]);
}

/* Carries x over a span without a switch. `budget` counts down the steps tried. */
static int cross_span(const Problem *problem, Stepper *s, double time, double span, int *budget, double *mesh) {
    double left = span, step = s->first_step;
    if (!begin_step(problem, s, time)) return 0;
    while (--*budget >= 0) {
        const double parts = ceil(left / minimum(step, problem->longest_step) - 0.01), now = time + (span - left);
        const double h = parts > 1.0 ? left / parts : left, stiff = (s->is_stiff ? STIFF_UNTIL : STIFF_ABOVE) / h;
        s->is_stiff = spectral_radius(s->slopes, stiff) > stiff;
        const double error = s->is_stiff ? try_step(problem, s, &DAMPING, now, h)
                                         : try_step(problem, s, &SMOOTH, now, h);
        step = h * step_factor(error, s->is_stiff);
        if (error <= 1.0) {
            accept_step(s, (s->is_stiff ? DAMPING.stages : SMOOTH.stages) - 1);
            *mesh += h * h;
            if (left == span) s->first_step = step;
            if (h == left) return 1;
            left -= h;
        } else if (step < SHORTEST_STEP * problem->period || !begin_step(problem, s, now)) {
            return 0;
        }
    }
    return 0;
}

static int is_reactor_quiet(void *context, double from, double until) {
    KernelWork *work = context;
    Stepper *s = &work->stepper;
    double is_quiet;
    s->point[P_AHEAD] = from;
    s->point[P_UNTIL] = until;
    kernel_quiet(work->problem.v, work->problem.steady, s->point, s->roots, &is_quiet);
    s->point[P_AHEAD] = s->point[P_UNTIL] = 0.0;
    return is_quiet != 0.0;
}

/* Carries the point over the period that begins at `time`, from one switch in time to the next. */
static int cross_period(KernelWork *work, double time, double *mesh) {
    const Problem *problem = &work->problem;
    Stepper *s = &work->stepper;
    const double scale = time + problem->period, slack = TIME_SLACK * scale;
    int budget = MOST_STEPS_PER_PERIOD;
    for (double left = problem->period; left > 0.0;) {
        const double now = s->point[P_TIME] = time + (problem->period - left);
        memcpy(s->point, s->x, sizeof s->x);
        double span = quiet_span(is_reactor_quiet, work, slack, left, scale);
        if (left - span <= slack) span = left;
        s->earliest = now + minimum(slack, 0.5 * span);
        s->latest = now + span - minimum(slack, 0.5 * span);
        if (!cross_span(problem, s, now, span, &budget, mesh)) return 0;
        left -= span;
    }
    /* The end is judged as a run shows it: after a switch at that very instant, be it of the time or of a clock. */
    s->point[P_TIME] = scale + slack;
    if (N_TIMED_SWITCHES > 0) EACH_PREDICTED(i) s->point[i] += slack * s->rates[0][i];
    return 1;
}

/* The judged values at the point, and their derivatives. */
static int judge(const Problem *problem, Stepper *s, Period *period) {
    kernel_judged(problem->v, problem->steady, s->point, s->roots, period->values + N_MOVES);
    kernel_judged_slopes(problem->v, problem->steady, s->point, s->roots, s->judged_slopes);
    if (!are_finite(s->judged_slopes, N_JUDGED_SLOPES) &&
        !slopes_nearby(problem, s, kernel_judged_slopes, s->judged_slopes, N_JUDGED_SLOPES)) return 0;
    for (int j = 0; j < N_JUDGED; j++) {
        ACROSS(c) period->slopes[j][c] = s->judged_slopes[j * WIDTH + c] * problem->nominals[c];
    }
    return 1;
}

static inline double last_move(const Period *period, int a) {
    return period->values[a] - period->start[N_PREDICTED + a];
}

static double period_cost(const Problem *problem, const Period *period) {
    double cost = 0.0;
    EACH_MOVE(a) cost += problem->move_weight * last_move(period, a) * last_move(period, a);
    EACH_JUDGED(j) {
        const Limits *limits = &problem->limits[j];
        const double beyond = excess(limits, period->values[j]);
        cost += limits->weight * beyond * beyond - limits->reward * period->values[j];
    }
    return cost;
}

/* Saved states hold neither roots nor step sizes, so each prediction begins afresh. */
static void begin_prediction(KernelWork *work) {
    const Problem *problem = &work->problem;
    Stepper *s = &work->stepper;
    for (int i = 0; i < N_KERNEL_ROOTS; i++) s->roots[i] = NAN;
    EACH_PREDICTED(i) s->x[i] = problem->start[i] * problem->nominals[i];
    s->point[P_AHEAD] = s->point[P_UNTIL] = 0.0;
    s->first_step = problem->period;
    s->is_stiff = 0;
    memcpy(work->trial->periods[0].start, problem->start, sizeof problem->start);
    work->trial->cost = 0.0;
}

/* Adds period k to the trial, with these inputs brought within their limits. Returns 0 if the reactor fails in it. */
static int predict_period(KernelWork *work, int k, const double *inputs) {
    const Problem *problem = &work->problem;
    Stepper *s = &work->stepper;
    Period *period = &work->trial->periods[k];
    if (!are_finite(inputs, N_MOVES)) return 0;
    EACH_MOVE(a) {
        period->values[a] = clamp(inputs[a], problem->limits[a].min, problem->limits[a].max);
        s->point[N_PREDICTED + a] = in_own_unit(problem, a, period->values[a]);
    }
    EACH_PREDICTED(i) ACROSS(c) s->tangents[i][c] = c == i ? problem->nominals[i] : 0.0;
    period->mesh = 0.0;
    if (!cross_period(work, problem->now + k * problem->period, &period->mesh) || !judge(problem, s, period)) return 0;
    EACH_PREDICTED(i) ACROSS(c) period->transition[i][c] = s->tangents[i][c] * problem->per_nominal[i];
    if (k + 1 < N_PERIODS) {
        EACH_PREDICTED(i) period[1].start[i] = s->x[i] * problem->per_nominal[i];
        EACH_MOVE(a) period[1].start[N_PREDICTED + a] = period->values[a];
    }
    work->trial->cost += period_cost(problem, period);
    return is_finite(work->trial->cost);
}

static void adopt_trial(KernelWork *work) {
    Plan *former = work->plan;
    work->plan = work->trial;
    work->trial = former;
}

#endif
