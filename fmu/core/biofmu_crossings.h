/* Finds where a watched switch changes within a solver's step. Each function looks at the step of size h from v that
 * has left its states in work->y and their rates in work->k[6]. */
#ifndef BIOFMU_CROSSINGS_H
#define BIOFMU_CROSSINGS_H

#include "biofmu_methods.h"
#include "biofmu_switches.h"

/* The share of the time to which a crossing is located, and of a state that counts as noise. */
#define CROSSING_RESOLUTION 1e-13
#define STATE_NOISE 1e-12
#define UNRESOLVED_PART 0.4
enum { LOCATING_TRIES = 80, N_PROBES = 2 };

/* No period fits a whole number of times into both of these parts of a step. */
static const double PROBES[N_PROBES] = {0.3819660112501051, 0.7071067811865476};

/* Hermite's cubic over a step: start + a u + b u^2 + c u^3, for u from 0 to 1. */
typedef struct {
    double start, a, b, c;
} Cubic;

static inline Cubic hermite(double start, double end, double start_slope, double end_slope) {
    const double change = end - start;
    const Cubic cubic = {start, start_slope, 3.0 * change - 2.0 * start_slope - end_slope,
                         start_slope + end_slope - 2.0 * change};
    return cubic;
}

static inline double rise(Cubic cubic, double u) { return u * (cubic.a + u * (cubic.b + u * cubic.c)); }

static inline void read_switches(const double *v, const double *x, const double *rates, double now, Reading *reading) {
    model_arguments(v, x, rates, now, reading->arguments, reading->slopes);
}

static inline double crossing_resolution(const double *v, double h) {
    return CROSSING_RESOLUTION * maximum(v[AT_TIME], minimum(h, OWN_STEP));
}

/* The arguments at the interpolated states. */
static void probe_step(const double *v, double h, const Workspace *work, double u, Reading *reading) {
    double x[STATE_ROOM] = {0};
    EACH_STATE(i) x[i] = v[i] + rise(hermite(v[i], work->y[i], h * work->rates[i], h * work->k[6][i]), u);
    read_switches(v, x, work->rates, v[AT_TIME] + u * h, reading);
}

/* The arguments after a change that means nothing. Its uneven weights keep it from cancelling. */
static void probe_noise(const double *v, const Workspace *work, Reading *reading) {
    double x[STATE_ROOM] = {0};
#if N_STATES > 0
    EACH_STATE(i) x[i] = v[i] + STATE_NOISE * state_scale(i, v[i]) * (i % 2 ? -1.0 : 1.0) * (1.0 + 1.0 / (i + 1.7));
#endif
    read_switches(v, x, work->rates, v[AT_TIME] * (1.0 + 0.1 * STATE_NOISE), reading);
}

/* The part of the step up to which its ends tell all: 1, or less if an argument wiggles or turns near a bound.
 * 0 if a rebound is too small to get back across. */
static double plain_part(const double *v, double h, Workspace *work) {
    Watch *watch = &work->watch;
    Reading start, end, noisy = {{0}, {0}}, probes[N_PROBES];
    const double least = crossing_resolution(v, h) / h;
    double part = 1.0;
    int knows_noise = 0;
    model_bounds(v, watch->lower, watch->upper);
    read_switches(v, v, work->rates, v[AT_TIME], &start);
    read_switches(v, work->y, work->k[6], v[AT_TIME] + h, &end);
    for (int p = 0; p < N_PROBES && HAS_CURVED_ARGUMENTS; p++) probe_step(v, h, work, PROBES[p], &probes[p]);
    EACH_WATCHED(i) {
        const double first = start.arguments[i], last = end.arguments[i], change = last - first;
        const int has_slopes = is_finite(start.slopes[i] + end.slopes[i]);
        const double end_slope = has_slopes ? h * end.slopes[i] : change;
        const Cubic cubic = hermite(first, last, has_slopes ? h * start.slopes[i] : change, end_slope);
        const double variation = maximum(fabs(change), maximum(fabs(cubic.a), fabs(end_slope)));
        const double distance = minimum(margin(watch, i, first), margin(watch, i, last));
        double error = 0.0;
        for (int p = 0; p < N_PROBES && HAS_CURVED_ARGUMENTS; p++) {
            error = maximum(error, fabs(probes[p].arguments[i] - first - rise(cubic, PROBES[p])));
        }
        /* The usual case: the cubic stays within a third of its variation of its ends, and so far from the bounds. */
        if (variation + 1e3 * error < distance && i != watch->rebounding) continue;
        if (!knows_noise++) probe_noise(v, work, &noisy);
        const double noise = fabs(noisy.arguments[i] - first);
        if (error > 1e-3 * distance && error > 1e-2 * variation && error > noise && least < UNRESOLVED_PART) {
            part = minimum(part, UNRESOLVED_PART);
        }
        const double square = cubic.b * cubic.b - 3.0 * cubic.a * cubic.c;
        if (!(square > 0.0)) continue;
        const double q = -(cubic.b + (cubic.b < 0.0 ? -sqrt(square) : sqrt(square)));
        const double turns[2] = {cubic.a / q, q / (3.0 * cubic.c)};
        for (int k = 0; k < 2; k++) {
            const double u = turns[k];
            if (!(u > 0.0 && u < 1.0)) continue;
            const double height = rise(cubic, u), left = margin(watch, i, first + height);
            const double doubt = (4.0 * error + 1e-2 * variation) * 16.0 * u * u * (1.0 - u) * (1.0 - u);
            const int is_clear = fabs(height) > noise && fabs(height - change) > noise && u > least && u < 1.0 - least;
            if (i == watch->rebounding && !(is_clear && left < 0.0) && margin(watch, i, last) > 0.0 &&
                v[AT_TIME] + u * h - watch->last_stop < REBOUND_WINDOW * time_scale(v)) {
                return 0.0;
            }
            if (is_clear && left < doubt) part = minimum(part, u);
        }
    }
    return part;
}

/* Newton's estimate of the span from a reading to the switch's crossing; NaN if it is not heading out. */
static inline double time_to_bound(const Watch *watch, const Reading *reading, int i) {
    const double speed = outward(watch, i, reading->arguments[i]) * reading->slopes[i];
    return speed > 0.0 && is_finite(speed) ? margin(watch, i, reading->arguments[i]) / speed : NAN;
}

/* Of the switches that have changed by the end of the step, the one that seems to have done so first; or NONE. */
static int first_crossed(const double *v, double h, const Workspace *work, Reading *end) {
    const Watch *watch = &work->watch;
    double values[N_SWITCHES + 1], earliest = DBL_MAX;
    int first = NONE, is_inside = 1;
    read_switches(v, work->y, work->k[6], v[AT_TIME] + h, end);
    EACH_WATCHED(i) is_inside &= margin(watch, i, end->arguments[i]) > 0.0;
    if (is_inside) return NONE;
    find_switches(v, work->y, v[AT_TIME] + h, values);
    EACH_WATCHED(i) {
        const double left = margin(watch, i, end->arguments[i]), span = time_to_bound(watch, end, i);
        const int has_changed = left < 0.0 || (!(left > 0.0) && values[i] != v[AT_SWITCHES + i]);
        if (has_changed && earliest == earliest && !(span >= earliest)) {
            first = i;
            earliest = span;
        }
    }
    return first;
}

static void repeat_step(const double *v, double h, int is_stiff, Workspace *work) {
#if N_STATES > 0
    if (!is_stiff) {
        explicit_step(v, h, work);
        return;
    }
    stiff_step(v, h, work);
    model_rates(v, work->y, v[AT_TIME] + h, work->roots, work->k[6]);
#else
    (void)v, (void)h, (void)is_stiff, (void)work;
#endif
}

/* If a switch changes within the step, takes the step again so that it ends just past the first change. Returns its
 * size. This is Newton's method on whole steps, which keeps their order, with a bisection wherever it slows down. */
static double end_at_crossing(const double *v, double h, int is_stiff, Workspace *work) {
    Reading end;
    int crossed = first_crossed(v, h, work, &end);
    double before = 0.0, past = h, at = h, last_move = DBL_MAX, nudge = 0.25 * crossing_resolution(v, h);
    work->watch.has_crossed = crossed != NONE;
    if (crossed == NONE) return h;
    for (int tries = 0; tries < LOCATING_TRIES && past - before > 4.0 * nudge; tries++) {
        const double move = time_to_bound(&work->watch, &end, crossed);
        if (at == past && fabs(move) <= 4.0 * nudge) break;
        /* Rounding keeps a slow argument on its bound for a while. */
        if (at == before && fabs(move) <= nudge) nudge *= 4.0;
        const double guess = at + move + nudge;
        const int is_good = guess > before && guess < past && fabs(move) <= 0.6 * last_move;
        const double next = is_good ? guess : 0.5 * (before + past);
        last_move = fabs(next - at);
        at = next;
        repeat_step(v, at, is_stiff, work);
        const int first = first_crossed(v, at, work, &end);
        if (first == NONE) {
            before = at;
        } else {
            past = at;
            crossed = first;
        }
    }
    if (at != past) repeat_step(v, past, is_stiff, work);
    return past;
}

#endif
