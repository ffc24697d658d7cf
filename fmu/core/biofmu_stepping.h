/* Co-simulation. A step allocates nothing and calls nothing but libm, unless it fails. */
#ifndef BIOFMU_STEPPING_H
#define BIOFMU_STEPPING_H

#include "biofmu_evaluation.h"
#include "biofmu_events.h"
#include "biofmu_instance.h"
#include "biofmu_sampling.h"
#include "biofmu_solver.h"

/* What one call may still spend. */
typedef struct {
    long steps, events;
} Budget;

/* Which events a step leaves to the master: none, one at its end, or the first, at which it then ends. */
typedef enum { LEAVE_NONE, LEAVE_LAST, LEAVE_FIRST } Leaving;

/* Lets events act on what has changed from outside: at the beginning of a step, and after a sample. */
static Status settle_now(Instance *self) {
    int last;
    if (check_event_inputs(self) != STATUS_OK) return STATUS_ERROR;
    const Outcome outcome = settle(self->run.v, self->scratch, &last);
    return outcome.cause ? report(self, outcome) : check_event_inputs(self);
}

/* Takes the event that a step has left to the master. */
static Status take_left_event(Instance *self) {
    if (check_event_inputs(self) != STATUS_OK) return STATUS_ERROR;
    const Outcome outcome = pass_event(self->run.v, self->scratch, &self->work);
    return outcome.cause ? report(self, outcome) : STATUS_OK;
}

static long allowed_events(const Run *run, double step) {
#if N_STATES > 0
    if (run->v[V_fixedStep] > 0.0) {
        return (long)minimum(MAX_EVENTS_PER_FIXED_STEP * ceil(step / run->v[V_fixedStep]), MAX_EVENTS_PER_CALL);
    }
#endif
    return (void)run, (void)step, MAX_EVENTS_PER_CALL;
}

static Status advance_through_events(Instance *self, Stretch stretch, Leaving leaving, Budget *budget) {
    Run *run = &self->run;
    while (stretch.left > 0.0) {
        Outcome outcome = reach_stop(run->v, &stretch, &run->solver, &self->work, &budget->steps);
        const int may_leave = leaving == LEAVE_FIRST || (leaving == LEAVE_LAST && stretch.left == 0.0);
        if (!outcome.cause && may_leave && is_switch_due(run->v)) {
            run->phase = AT_EVENT;
            return STATUS_OK;
        }
        if (!outcome.cause) outcome = pass_stop(run->v, self->scratch, &stretch, &self->work);
        if (outcome.cause) return report(self, outcome);
        if (check_event_inputs(self) != STATUS_OK) return STATUS_ERROR;
        if (stretch.left > 0.0 && --budget->events < 0) {
            return report(self, blame(self->work.watch.culprit, "comes too often for one step: take shorter "
                                      "communication steps, or a shorter fixedStep if that is set"));
        }
        budget->steps += SOLVER_STEPS_PER_EVENT;
    }
    return STATUS_OK;
}

/* From `done` to `until` seconds into the step. */
static inline Status advance(Instance *self, double done, double until, Leaving leaving, Budget *budget) {
    Run *run = &self->run;
    if (HAS_EVENTS) {
        const Stretch stretch = {(until - done) / TIME_UNIT, model_time(run, run->time + until), clock_rounding(run)};
        return advance_through_events(self, stretch, leaving, budget);
    }
    /* A sample may have switched an input on. */
    if (IS_SAMPLED && N_STATES > 0 && check_event_inputs(self) != STATUS_OK) return STATUS_ERROR;
    const Outcome outcome = integrate(run->v, until - done, &run->solver, &self->work, &budget->steps);
    if (HAS_TIME) run->v[AT_TIME] = model_time(run, run->time + until);
    return outcome.cause ? report(self, outcome) : STATUS_OK;
}

/* A sample at the beginning of the step belongs to this step, and one at its end to the next. An event at its end
 * belongs to this one. */
static inline Status run_step(Instance *self, double step, Leaving leaving) {
    Budget budget = {MAX_SOLVER_STEPS_PER_CALL, HAS_EVENTS ? allowed_events(&self->run, step) : 0};
    double done = 0.0;
    if (HAS_EVENTS && settle_now(self) != STATUS_OK) return STATUS_ERROR;
#if IS_SAMPLED
    const double slack = time_slack(&self->run, step, minimum(step, self->run.v[V_samplePeriod]));
    if (check_sample_count(self, step) != STATUS_OK) return STATUS_ERROR;
    for (double due = time_to_sample(&self->run); due < step - slack; due = time_to_sample(&self->run)) {
        if (due > done + slack) {
            budget.steps += SOLVER_STEPS_PER_SAMPLE;
            if (advance(self, done, due, LEAVE_NONE, &budget) != STATUS_OK) return STATUS_ERROR;
            done = due;
        }
        if (take_sample(self) != STATUS_OK || (HAS_EVENTS && settle_now(self) != STATUS_OK)) return STATUS_ERROR;
    }
#endif
    return advance(self, done, step, leaving, &budget);
}

/* How far a clock of single precision may be off at this time. */
static double single_precision_slack(const Run *run, double time) {
    const int is_single = fabs(time) <= FLT_MAX && (double)(float)time == time;
    return FLT_EPSILON * fabs(is_single ? time : time - run->start_time);
}

/* A master's clock of single precision gains or loses at each step, while the steps themselves are true. So the FMU
 * goes by their sum, and moves its start time with the clock, which keeps samples and states together. */
static Status follow_clock(Instance *self, double point, double step) {
    Run *run = &self->run;
    const double jump = point - run->time;
    if (!(fabs(jump) <= single_precision_slack(run, point) && (step == 0.0 || fabs(jump) < 0.9 * step))) {
        return fail(self, "the step begins at t = %.15g s, but the FMU is at %.15g s", point, run->time);
    }
    if (step > 0.0 && fabs(jump) > 0.01 * step) {
        warn(self, ON_CLOCK, "at t = %.10g s the master's clock is too coarse for steps of %.6g s; the FMU goes by the "
             "sum of the steps", point, step);
    }
    run->start_time += jump;
    return STATUS_OK;
}

/* Brings a co-simulation from any of its phases to STEPPING. */
static Status get_going(Instance *self) {
    if (refresh(self, STALE_RULES) != STATUS_OK) return STATUS_ERROR;
    if (HAS_EVENTS && self->run.phase == AT_EVENT && take_left_event(self) != STATUS_OK) return STATUS_ERROR;
    return self->run.phase == STEPPING ? STATUS_OK : leave_start(self, STEPPING, 0);
}

/* Checks a step that is not a usual one, and readies the instance for it. A step of length 0 does nothing. */
static Status prepare_step(Instance *self, double point, double step) {
    if (!(is_finite(point + step) && (point + step > point || step == 0.0))) {
        return fail(self, "cannot take a step of %.10g s from t = %.10g s: it must move time forward", step, point);
    }
    const double scale = step > 0.0 ? step : 1.0;
    const double slack = time_slack(&self->run, scale, minimum(scale, 1.0)) + 4.0 * DBL_EPSILON * fabs(point + step);
    const double rounding = minimum(single_precision_slack(&self->run, point), 0.9 * step);
    if (point + step > self->stop_time + slack + rounding) {
        return fail(self, "the step ends at t = %.15g s, after the stop time %.15g s", point + step, self->stop_time);
    }
    const double jump = fabs(point - self->run.time);
    const int is_double_rounding = jump <= 64.0 * DBL_EPSILON * fabs(point + step);
    if (jump > slack || (!is_double_rounding && jump <= rounding)) {
        if (follow_clock(self, point, step) != STATUS_OK) return STATUS_ERROR;
    }
    self->run.time = point;
    if (HAS_TIME && !HAS_EVENTS) show_time(&self->run);
    if (step == 0.0) return STATUS_OK;
    if (get_going(self) != STATUS_OK) return STATUS_ERROR;
    return !IS_SAMPLED && self->stale & INPUT_MISSING ? check_missing_inputs(self, NEEDED_FOR_RATES, 0.0) : STATUS_OK;
}

/* A running instance's step that begins exactly where the last one ended, and stays before the stop time. */
static inline int is_usual_step(const Instance *self, double point, double step) {
    const double end = point + step;
    return self->run.phase == STEPPING && point == self->run.time && end > point && end <= self->stop_time &&
           !(self->stale & (STALE_RULES | INPUT_MISSING));
}

/* Takes a usual or a prepared step. */
static inline Status do_step(Instance *self, double step, Leaving leaving) {
    const double end = self->run.time + step;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    if (run_step(self, step, leaving) != STATUS_OK) return STATUS_ERROR;
    self->run.time = end;
    return STATUS_OK;
}

#endif
