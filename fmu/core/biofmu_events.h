/* Lets events act, and carries the values from one event to the next. All that lasts is in the array v, so this works
 * on any copy of it: nothing here knows an instance. `next` is room for another such array. */
#ifndef BIOFMU_EVENTS_H
#define BIOFMU_EVENTS_H

#include "biofmu_crossings.h"
#include "biofmu_solver.h"
#include "biofmu_switches.h"

enum { MAX_EVENT_ROUNDS = 100, MAX_BURST = 10 + 2 * N_SWITCHES };

#define CHATTERS \
    "switches back and forth without end: the rates push towards it from both sides. Give it a band, such as " \
    "m.hysteresis(\"heating\", \"Heater is on\", \"T < 34.5\", \"T > 35.5\"), or smooth it with tanh"

static Outcome act(double *v, double *next, int event) {
    memcpy(next, v, N_VALUES * sizeof *v);
    model_act(v, event, next);
    for (int i = 0; i < N_VALUES; i++) {
        if (!is_finite(next[i])) return blame(N_SWITCHES + event, "gives a value that is not finite");
    }
    memcpy(v, next, N_VALUES * sizeof *v);
    update_switches(v);
    return SOLVED;
}

/* Works out the switches, and lets each event act whose condition has turned true, until none does. `last` becomes
 * the title of the last event that acted, or else of a switch that changed, or else NONE. */
static Outcome settle(double *v, double *next, int *last) {
    *last = update_switches(v);
    for (int round = 0; N_EVENTS > 0; round++) {
        double holds[N_EVENTS + 1];
        int has_acted = 0;
        model_conditions(v, holds);
        EACH_EVENT(i) {
            const int is_due = holds[i] != 0.0 && v[AT_CONDITIONS + i] == 0.0;
            v[AT_CONDITIONS + i] = holds[i] != 0.0;
            if (!is_due) continue;
            *last = N_SWITCHES + i;
            if (round == MAX_EVENT_ROUNDS) return blame(*last, "is set off again and again at one instant");
            const Outcome outcome = act(v, next, i);
            if (outcome.cause) return outcome;
            has_acted = 1;
        }
        if (!has_acted) break;
    }
    return SOLVED;
}

static void read_here(const double *v, Workspace *work, Reading *reading) {
#if N_STATES > 0
    forget_roots(work);
    model_rates(v, v, v[AT_TIME], work->roots, work->rates);
#endif
    read_switches(v, v, work->rates, v[AT_TIME], reading);
}

/* The switch that has just crossed its bound and now heads back to it, or NONE. `work` has the bounds from before.
 * What is left of a slope when a state comes to rest on the bound does not count. */
static int turned_back(const double *v, const double *held, const Reading *before, Workspace *work) {
    const Watch *watch = &work->watch;
    Reading after;
    read_here(v, work, &after);
    EACH_WATCHED(i) {
        const double argument = before->arguments[i], side = outward(watch, i, argument);
        const double speed = side * before->slopes[i];
        if (v[AT_SWITCHES + i] != held[i] && after.arguments[i] == argument && speed > 0.0 &&
            fabs(margin(watch, i, argument)) <= REBOUND_WINDOW * time_scale(v) * speed &&
            side * after.slopes[i] < -1e-9 * speed) {
            return i;
        }
    }
    return NONE;
}

/* Whether a switch has crossed its bound against its own slope, right after the last stop. Only an integrator's error
 * does that, when what happens between events has become smaller than its tolerance. */
static int has_slipped_back(const double *v, const double *held, const Reading *before, const Watch *watch) {
    const double since = v[AT_TIME] - watch->last_stop, window = REBOUND_WINDOW * time_scale(v);
    if (!(since > 0.0 && since <= window)) return 0;
    EACH_WATCHED(i) {
        const double argument = before->arguments[i], speed = -outward(watch, i, argument) * before->slopes[i];
        if (v[AT_SWITCHES + i] != held[i] && fabs(margin(watch, i, argument)) < window * speed) return 1;
    }
    return 0;
}

/* Settles at an instant where something was expected to change, and refuses events that pile up. `chattering` becomes
 * the switch that its own change has turned back, or NONE. */
static Outcome settle_at_stop(double *v, double *next, Workspace *work, int *chattering) {
    Watch *watch = &work->watch;
    Reading before;
    double held[N_SWITCHES + 1];
    int last;
    if (N_WATCHED > 0) {
        EACH_SWITCH(i) held[i] = v[AT_SWITCHES + i];
        model_bounds(v, watch->lower, watch->upper);
        read_here(v, work, &before);
    }
    *chattering = NONE;
    const Outcome outcome = settle(v, next, &last);
    if (outcome.cause || last == NONE) return outcome;
    const int turned = N_WATCHED > 0 ? turned_back(v, held, &before, work) : NONE, has_acted = last >= N_SWITCHES;
    if (has_acted && has_slipped_back(v, held, &before, watch)) return blame(last, PILES_UP);
    *chattering = has_acted ? NONE : turned;
    watch->rebounding = has_acted ? turned : NONE;
    watch->burst = fabs(v[AT_TIME] - watch->last_stop) <= PILE_UP_WINDOW * time_scale(v) ? watch->burst + 1 : 0;
    if (has_acted || watch->burst == 0 || watch->culprit < N_SWITCHES) watch->culprit = last;
    watch->last_stop = v[AT_TIME];
    return watch->burst > MAX_BURST ? blame(watch->culprit, PILES_UP) : SOLVED;
}

/* `rounding` is how far the caller's clock may be off. */
static inline void move_time(double *v, double time, double rounding) {
    v[AT_TIME] = time;
    v[AT_AHEAD] = TIME_SLACK * time_scale(v) + rounding;
}

/* A stretch of time to go through. Its length has more digits than the difference of its ends. */
typedef struct {
    double left, end, rounding;
} Stretch;

/* From settled values, goes on to the next change of a switch or to the end of the stretch. */
static inline Outcome reach_stop(double *v, Stretch *stretch, Solver *solver, Workspace *work, long *budget) {
    const double start = v[AT_TIME];
    double span = N_SWITCHES > N_WATCHED ? time_to_switch(v, stretch->left) : stretch->left;
    if (span > stretch->left - 0.5 * v[AT_AHEAD]) span = stretch->left;
    work->watch.has_crossed = 0;
    const Outcome outcome = integrate(v, span * TIME_UNIT, solver, work, budget);
    if (outcome.cause) return outcome;
    if (work->watch.has_crossed) {
        stretch->left = maximum(0.0, stretch->left - work->watch.covered);
        move_time(v, v[AT_TIME], stretch->rounding);
    } else {
        stretch->left -= span;
        /* Time never goes back, or an event on a communication point could act twice. */
        move_time(v, maximum(start, stretch->left > 0.0 ? start + span : stretch->end), stretch->rounding);
    }
    return SOLVED;
}

static Outcome pass_event(double *v, double *next, Workspace *work) {
    int chattering;
    const Outcome outcome = settle_at_stop(v, next, work, &chattering);
    return !outcome.cause && chattering != NONE ? blame(chattering, CHATTERS) : outcome;
}

/* Settles where reach_stop has stopped. */
static inline Outcome pass_stop(double *v, double *next, const Stretch *stretch, Workspace *work) {
    int last;
    return stretch->left == 0.0 && !work->watch.has_crossed ? settle(v, next, &last) : pass_event(v, next, work);
}

static inline Outcome advance_to_event(double *v, double *next, Stretch *stretch, Solver *solver, Workspace *work,
                                       long *budget) {
    const Outcome outcome = reach_stop(v, stretch, solver, work, budget);
    return outcome.cause ? outcome : pass_stop(v, next, stretch, work);
}

#endif
