/* Switches and events in Model Exchange. A watched switch has an event indicator, and a timed one is a time event. */
#ifndef BIOFMU_EXCHANGE_EVENTS_H
#define BIOFMU_EXCHANGE_EVENTS_H

#include "biofmu_evaluation.h"
#include "biofmu_events.h"
#include "biofmu_instance.h"

/* FMPy joins times that are within this share of their size. */
#define JOINED_TIMES 1.01e-9
/* Importers multiply two indicators to see a change of sign, which must neither vanish nor overflow. */
#define LEAST_INDICATOR 1e-100

/* Looking ahead solves the model a second time, which a large one without events is spared. */
#define LOOKS_AHEAD (N_WATCHED > 0 && (N_EVENTS > 0 || N_STATES <= 50))
#define LOOK_AHEAD_HORIZON 1e3
enum { LOOK_AHEAD_STEPS = 200 };

/* The sign changes with each step of the switch's value, so the indicator goes on smoothly through an event. It
 * crosses 0 a little past the bound, or an integrator's rounding could cross back and set an event off again. */
static void switch_indicators(Instance *self, double indicators[]) {
    const double *v = self->run.v;
    Watch *watch = &self->work.watch;
    Reading reading, noisy;
    double values[N_SWITCHES + 1];
    const int is_settled = !(self->run.phase & (OPEN | BEFORE_EVENT));
    if (!is_settled) {
        memcpy(self->scratch, v, sizeof self->scratch);
        update_switches(self->scratch);
        v = self->scratch;
    }
    self->habits.reads_indicators = 1;
    model_bounds(v, watch->lower, watch->upper);
    read_switches(v, v, self->work.rates, v[AT_TIME], &reading); /* the slopes are not used */
    probe_noise(v, &self->work, &noisy);
    find_switches(v, v, v[AT_TIME], values);
    EACH_WATCHED(i) {
        double left = margin(watch, i, reading.arguments[i]);
        const double noise = fabs(noisy.arguments[i] - reading.arguments[i]);
        const int has_changed = values[i] != v[AT_SWITCHES + i];
        /* An argument may stay on its bound, as max(0, x) does. */
        if (is_finite(noise) && !(left == 0.0 && has_changed)) left += noise;
        if (!(fabs(left) >= LEAST_INDICATOR)) {
            left = (left == left ? LEAST_INDICATOR : 1.0) * (has_changed ? -1.0 : 1.0);
        }
        left = maximum(-1.0 / LEAST_INDICATOR, minimum(left, 1.0 / LEAST_INDICATOR));
        *indicators++ = fmod(v[AT_SWITCHES + i], 2.0) != 0.0 ? left : -left;
    }
}

/* Whether a switch should have changed or an event have acted by now. `event` becomes that event, or NONE. */
static int is_event_overdue(Instance *self, int *event) {
    double *copy = self->scratch, holds[N_EVENTS + 1];
    memcpy(copy, self->run.v, sizeof self->scratch);
    const int changed = update_switches(copy);
    model_conditions(copy, holds);
    *event = NONE;
    EACH_EVENT(i) {
        if (holds[i] == 0.0) self->habits.was_false[i] = 1;
        else if (*event == NONE && (copy[AT_CONDITIONS + i] == 0.0 || self->habits.was_false[i])) *event = i;
    }
    return changed != NONE || *event != NONE;
}

static void check_missed_events(Instance *self) {
    int event;
    if (N_EVENTS == 0 || self->warned[ON_MISSED_EVENT] || !is_event_overdue(self, &event) || event == NONE) return;
    warn(self, ON_MISSED_EVENT, "%s is due by t = %.10g s, but the importer has made no event for it; the results "
         "from there on are wrong. Use co-simulation, or a solver that handles events", TITLES[N_SWITCHES + event],
         self->run.time);
}

/* Refuses a rebound so short that the importer has stepped over it, as a bouncing ball's last. */
static Status check_rebound(Instance *self) {
    const double *v = self->run.v;
    Watch *watch = &self->work.watch;
    const int i = watch->rebounding;
    Reading reading;
    if (N_WATCHED == 0 || i == NONE || !(v[AT_TIME] > watch->last_stop)) return STATUS_OK;
    model_bounds(v, watch->lower, watch->upper);
    read_here(v, &self->work, &reading);
    const double argument = reading.arguments[i];
    if (v[AT_TIME] - watch->last_stop > REBOUND_WINDOW * time_scale(v) || !(margin(watch, i, argument) >= 0.0) ||
        !(outward(watch, i, argument) * reading.slopes[i] < 0.0)) {
        return STATUS_OK;
    }
    return report(self, blame(watch->culprit, PILES_UP));
}

/* At a point that the integrator has accepted. */
static Status ask_for_event(Instance *self, int *is_needed) {
    Habits *habits = &self->habits;
    int event;
    habits->completes_steps = 1;
    if (self->run.phase == UNSTARTED || self->stale & STATES_REFUSED) return STATUS_OK;
    /* OpenModelica completes a step past an event, and then comes back. */
    if (self->run.time < habits->request_time) note_event(habits);
    *is_needed = is_event_overdue(self, &event) || self->run.time >= self->run.next_switch_time;
    if (!*is_needed) habits->requests = 0;
    if (*is_needed && (habits->requests == 0 || self->run.time > habits->request_time)) {
        habits->requests += habits->requests <= IGNORED_REQUESTS;
        self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    }
    habits->request_time = self->run.time;
    if (habits->requests > IGNORED_REQUESTS) check_missed_events(self);
    return check_rebound(self);
}

/* An importer is told the exact instant of a timed switch, so only its rounding can bring it early. */
static void meet_timed_switch(Run *run) {
    const double due = run->next_switch_time;
    const int is_rounded = fabs(due) <= FLT_MAX && (double)(float)due == run->time;
    const double slack = minimum(JOINED_TIMES * fabs(due), 1e-3 * OWN_STEP * TIME_UNIT);
    if (due > run->time && (is_rounded || due - run->time <= slack)) run->seen_until = due;
    show_time(run);
}

/* An input may be moving a switch's argument, which its slope does not show. So chatter must be seen twice. */
static Status settle_exchange(Instance *self) {
    int chattering;
    if (check_event_inputs(self) != STATUS_OK || check_rebound(self) != STATUS_OK) return STATUS_ERROR;
    const double last_stop = self->work.watch.last_stop;
    const Outcome outcome = settle_at_stop(self->run.v, self->scratch, &self->work, &chattering);
    if (outcome.cause) return report(self, outcome);
    if (chattering != NONE && chattering == self->habits.chattering &&
        self->run.v[AT_TIME] - last_stop <= REBOUND_WINDOW * time_scale(self->run.v)) {
        return report(self, blame(chattering, CHATTERS));
    }
    if (chattering != NONE) self->habits.chattering = chattering;
    note_event(&self->habits);
    return check_event_inputs(self);
}

/* An importer sees a crossing only if one of its steps ends before the crossing back. So the FMU solves ahead with the
 * inputs held, and asks for an event just past the first crossing, or where it stopped looking. */
static Status look_ahead(Instance *self, double *next_time) {
    const Run *run = &self->run;
    double *copy = self->scratch;
    Solver solver = {DEFAULT_TOLERANCE, OWN_STEP, EXPLICIT, 0};
    const double limit = (minimum(*next_time, self->stop_time) - run->time) / TIME_UNIT;
    const double span = minimum(limit, LOOK_AHEAD_HORIZON * time_scale(run->v));
    long budget = LOOK_AHEAD_STEPS;
    if (!(span > 0.0)) return STATUS_OK;
    memcpy(copy, run->v, sizeof self->scratch);
    forget_roots(&self->work);
    self->work.watch.has_crossed = 0;
    const Outcome outcome = integrate_adaptive(copy, span, &solver, &self->work, &budget);
    /* Where the solver fails, the importer's will say so itself. But it would not see events pile up. */
    if (outcome.cause && budget >= 0) return outcome.title == NONE ? STATUS_OK : report(self, outcome);
    if (!outcome.cause && !self->work.watch.has_crossed && span == limit) return STATUS_OK;
    const double time = run->time + (copy[AT_TIME] - run->v[AT_TIME]) * TIME_UNIT;
    const double apart = 4.0 * JOINED_TIMES * time_scale(copy) * TIME_UNIT + 16.0 * DBL_EPSILON * fabs(time);
    if (time + apart < *next_time) *next_time = time + apart;
    return STATUS_OK;
}

/* Events keep an importer's steps from passing over a smooth pulse of time. */
static double end_of_longest_step(const Run *run) {
#if RATES_READ_TIME
    if (LONGEST_STEP < DBL_MAX) {
        const double steps = floor(run->v[AT_TIME] / LONGEST_STEP + 1e-3) + 1.0;
        const double time = run->start_time + steps * (LONGEST_STEP * TIME_UNIT);
        if (time > run->time && time < DBL_MAX) return time;
    }
#endif
    return (void)run, DBL_MAX;
}

/* Brings `next_time` forward to the next event that the time or the switches ask for. */
static Status plan_events(Instance *self, double *next_time) {
    Run *run = &self->run;
    run->next_switch_time = next_timed_switch(run->v, run->time);
    *next_time = minimum(*next_time, minimum(run->next_switch_time, end_of_longest_step(run)));
    return LOOKS_AHEAD ? look_ahead(self, next_time) : STATUS_OK;
}

#endif
