/* Switches: whole numbers, such as a comparison's truth, that are held over a step so that the rates are smooth.
 * A timed one is foreseen. The others are watched: each holds while its argument stays between two bounds.
 * Times are in the model's unit, from the start. Nothing here knows an instance. */
#ifndef BIOFMU_SWITCHES_H
#define BIOFMU_SWITCHES_H

#include "biofmu_model.h"

/* Shares of the time scale. Timed switches look ahead by the first, so that rounding cannot hide an instant. */
#define TIME_SLACK 1e-11
#define PILE_UP_WINDOW 1e-9
#define REBOUND_WINDOW 1e-6
#define TIMED_HORIZON 1e9
enum { TIMED_SEARCH_TRIES = 1000, NONE = -1 };

#define EACH_SWITCH(i) for (int i = 0; i < N_SWITCHES; i++)
#define EACH_WATCHED(i) EACH_SWITCH(i) if (N_WATCHED > 0 && !IS_TIMED[i])
#define EACH_EVENT(i) for (int i = 0; i < N_EVENTS; i++)

typedef struct {
    double arguments[N_SWITCHES + 1], slopes[N_SWITCHES + 1];
} Reading;

/* What the solver found, and what tells of events that pile up. No result depends on what it keeps between calls. */
typedef struct {
    double lower[N_SWITCHES + 1], upper[N_SWITCHES + 1];
    int has_crossed;  /* the solver stopped early, just past a crossing */
    double covered;   /* after this much of its interval */
    int rebounding;   /* the switch whose argument the last event turned back, or NONE */
    int burst;        /* stops in a row that each came right after the one before */
    int culprit;      /* in TITLES: the burst's last event, or else its last switch */
    double last_stop;
} Watch;

static void forget_stops(Watch *watch) {
    watch->has_crossed = watch->burst = watch->culprit = 0;
    watch->rebounding = NONE;
    watch->last_stop = -DBL_MAX;
}

static inline double time_scale(const double *v) { return maximum(fabs(v[AT_TIME]), OWN_STEP); }

/* What the switches should be at the states x. */
static inline void find_switches(const double *v, const double *x, double now, double *values) {
    model_switches(v, x, now, values);
    EACH_SWITCH(i) values[i] = is_finite(values[i]) ? values[i] + 0.0 : 0.0;
}

/* Returns the first that has changed, or NONE. */
static int update_switches(double *v) {
    double values[N_SWITCHES + 1];
    int first = NONE;
    find_switches(v, v, v[AT_TIME], values);
    EACH_SWITCH(i) {
        if (first == NONE && values[i] != v[AT_SWITCHES + i]) first = i;
        v[AT_SWITCHES + i] = values[i];
    }
    return first;
}

static int is_switch_due(const double *v) {
    double values[N_SWITCHES + 1];
    int is_due = 0;
    find_switches(v, v, v[AT_TIME], values);
    EACH_SWITCH(i) is_due |= values[i] != v[AT_SWITCHES + i];
    return is_due;
}

/* How far an argument is inside the bounds in `watch`; NaN if it has no value. */
static inline double margin(const Watch *watch, int i, double argument) {
    return is_finite(argument) ? minimum(argument - watch->lower[i], watch->upper[i] - argument) : NAN;
}

/* 1 if the nearer bound is the upper one, else -1. */
static inline double outward(const Watch *watch, int i, double argument) {
    return watch->upper[i] - argument < argument - watch->lower[i] ? 1.0 : -1.0;
}

/* True only if no timed switch changes between these two spans from now. */
typedef int QuietTest(void *context, double from, double until);

/* The span to the first change of a timed switch after `from`, or `limit` if there is none before. Where the bounds on
 * the switches are too loose to tell, it is shorter. */
static inline double quiet_span(QuietTest *is_quiet, void *context, double from, double limit, double scale) {
    /* Halving down from an enormous limit would use up the tries. */
    double width = scale, growth = 2.0;
    for (int tries = 0; tries < TIMED_SEARCH_TRIES && from < limit; tries++) {
        const double until = minimum(from + width, limit);
        if (is_quiet(context, from, until)) {
            from = until;
            width *= growth;
            growth = 2.0;
        } else if (until - from <= DBL_EPSILON * (scale + until)) {
            return until;
        } else {
            width = 0.5 * (until - from);
            growth = 1.0;
        }
    }
    return minimum(from, limit);
}

static int is_model_quiet(void *context, double from, double until) {
    const double *const *v = context;
    double is_quiet;
    model_quiet(*v, from, until, &is_quiet);
    return is_quiet != 0.0;
}

static double time_to_switch(const double *v, double limit) {
    return quiet_span(is_model_quiet, &v, v[AT_AHEAD], limit, time_scale(v));
}

/* The same on an importer's clock, in seconds, which now shows `time`; DBL_MAX for never. */
static double next_timed_switch(const double *v, double time) {
    const double horizon = TIMED_HORIZON * time_scale(v), soonest = nextafter(time, DBL_MAX);
    const double span = N_SWITCHES > N_WATCHED ? time_to_switch(v, horizon) : horizon;
    return span < horizon ? minimum(maximum(time + span * TIME_UNIT, soonest), DBL_MAX) : DBL_MAX;
}

#endif
