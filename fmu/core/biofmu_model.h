/* What a generated model builds on.
 *
 * An FMU is one translation unit in which all but the FMI functions is static. The model defines its sizes, includes
 * this file, defines its tables and the model_ functions, and then includes an FMI layer such as biofmu_v2.h.
 * The core knows no FMI type and no model, and has no mutable data outside its instances.
 *
 * All values are doubles in one array v: the states, then their derivatives per second, then the other variables.
 * After those N_VALUES come the terms of parameters that the rates need, and then the time, switches and conditions.
 */
#ifndef BIOFMU_MODEL_H
#define BIOFMU_MODEL_H

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Hints that keep the usual path of set, step and get short: a general case stays out of line. */
#ifdef __GNUC__
#define GENERAL __attribute__((noinline))
#define RARE __attribute__((cold, noinline))
#else
#define GENERAL
#define RARE
#endif
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define UNROLLED
#endif
#if defined __GNUC__ && N_STATES <= 20
#define FLAT_CALLS __attribute__((flatten))
#else
#define FLAT_CALLS
#endif

/* The fingerprint of a saved state covers these numbers. A former derivative is 0, and follows a memory that a release
 * had as a state. */
typedef enum {
    FIXED = 0, TUNABLE = 1, INPUT = 2, STATE = 3, MEMORY = 4, CALCULATED = 5, DERIVATIVE = 6, FORMER_DERIVATIVE = 7
} Role;
typedef enum { REAL = 0, INTEGER = 1, BOOLEAN = 2, STRING = 3 } Type;

/* What model_needs adds up for each Real input. */
enum { NEEDED_FOR_START = 1, NEEDED_FOR_OUTPUTS = 2, NEEDED_FOR_RATES = 4, NEEDED_FOR_SAMPLE = 8 };

/* Places in v: the time since the start and how far timed switches look ahead, both in the model's unit; the switches;
 * and each event's condition as it was last seen. */
enum {
    AT_TIME = N_VALUES + N_TERMS,
    AT_AHEAD = AT_TIME + 1,
    AT_SWITCHES = AT_TIME + 2,
    AT_CONDITIONS = AT_SWITCHES + N_SWITCHES,
    N_PLACES = AT_CONDITIONS + N_EVENTS
};

#define HAS_EVENTS (N_SWITCHES + N_EVENTS > 0)

/* Event indicators: the runtime's own, then one for each watched switch. */
enum { N_INDICATORS = 1 + N_WATCHED };

/* Whether the time and the event indicators are variables too, and have derivatives. */
#ifndef SHOWS_TIME
#define SHOWS_TIME 0
#endif

/* One entry of VARIABLES, whose index is the value reference. */
typedef struct {
    const char *name;
    int slot; /* in v */
    Role role;
    Type type;
    double start, min, max;
    const char *range; /* min and max, in words */
} Variable;

/* A row of the Jacobian, and of its factors: places in COLUMNS. Those before the pivot belong to L. */
typedef struct {
    int start, pivot, end;
} Row;

static inline int is_parameter(const Variable *variable) {
    return variable->role == FIXED || variable->role == TUNABLE;
}

/* Whether the importer gives its value. */
static inline int is_given(const Variable *variable) { return is_parameter(variable) || variable->role == INPUT; }

/* Whether its value follows from the others at any time. */
static inline int is_derived(const Variable *variable) {
    return variable->role == CALCULATED || variable->role == DERIVATIVE || variable->role == FORMER_DERIVATIVE;
}

static inline int is_in_range(const Variable *variable, double value) {
    return value >= variable->min && value <= variable->max;
}

#define EACH_STATE(i) for (int i = 0; i < N_STATES; i++)

/* What the generated file defines, and all that the core and a kernel see of the equations. */
static void model_start(double *v);
static void model_outputs(double *v);
static const char *model_broken_rule(const double *v);
static void model_needs(const double *v, double sample_time, double *needs);
static void model_start_tangent(const double *v, double *dv);
static void model_tangent(const double *v, double *dv);
#if N_STATES > 0
static void model_terms(double *v);
static inline void model_rates(const double *v, const double *x, double now, double *restrict roots,
                               double *restrict dx);
static void model_jacobian(const double *v, const double *x, double now, double *restrict roots,
                           double *restrict jacobian);
#if RATES_READ_TIME
static void model_drift(const double *v, const double *x, double now, double *restrict roots, double *restrict drift);
#endif
#endif
#if HAS_EVENTS
static void model_switches(const double *v, const double *x, double now, double *restrict values);
static void model_bounds(const double *v, double *restrict lower, double *restrict upper);
static void model_arguments(const double *v, const double *x, const double *dx, double now, double *restrict arguments,
                            double *restrict slopes);
static void model_quiet(const double *v, double from, double until, double *restrict is_quiet);
static void model_conditions(const double *v, double *restrict holds);
static void model_act(const double *v, int event, double *restrict next);
#else
/* The code for events is compiled for every model, and dropped as dead. */
static const char *const TITLES[1] = {""};
static const int IS_TIMED[1] = {0};
#define model_switches(v, x, now, values) ((void)(v), (void)(x), (void)(now), (void)(values))
#define model_bounds(v, lower, upper) ((void)(v), (void)(lower), (void)(upper))
#define model_arguments(v, x, dx, now, arguments, slopes) \
    ((void)(v), (void)(x), (void)(dx), (void)(now), (void)(arguments), (void)(slopes))
#define model_quiet(v, from, until, is_quiet) ((void)(v), (void)(from), (void)(until), *(is_quiet) = 1.0)
#define model_conditions(v, holds) ((void)(v), (void)(holds))
#define model_act(v, event, next) ((void)(event))
#endif
#if SHOWS_TIME && N_WATCHED > 0
static void model_argument_tangent(const double *v, const double *dv, double *restrict changes);
#else
#define model_argument_tangent(v, dv, changes) ((void)(v), (void)(dv))
#endif
#if IS_SAMPLED
static void model_sample(const double *v, double sample_time, double *restrict next);
#endif

static inline int is_finite(double a) { return fabs(a) <= DBL_MAX; }

/* Unlike fmin and fmax, these pass a NaN on, so that it is reported. */
static inline double minimum(double a, double b) { return b < a || b != b ? b : a; }
static inline double maximum(double a, double b) { return b > a || b != b ? b : a; }

static inline double modulo(double a, double b) {
    const double remainder = fmod(a, b);
    return remainder < 0.0 ? remainder + b : remainder;
}

/* How many of the sorted times are at most x. */
static inline double table_row(const double *times, int rows, double x) {
    int low = 0, high = rows;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (times[middle] <= x) low = middle + 1;
        else high = middle;
    }
    return isnan(x) ? x : low;
}

/* The number in a row, counted from 1. Beyond either end it is the number at that end. */
static inline double table_cell(const double *column, int rows, double row) {
    return isnan(row) ? row : column[row < 1.0 ? 0 : row >= rows ? rows - 1 : (int)row - 1];
}

static inline double positive_power(double base, double exponent) {
    return base <= 0.0 ? 0.0 : exponent == 1.0 ? base : exponent == 0.5 ? sqrt(base) : pow(base, exponent);
}

/* Gives an implicit equation's residual in result[0], and its slope by the unknown in result[1]. */
typedef void Residual(double unknown, const double *knowns, double *result);

/* Newton's method, with a bisection wherever it leaves the bracket or slows down. NaN without a change of sign.
 * The arguments are the two bounds, then the knowns. */
static inline double find_root(Residual *residual, const double *arguments) {
    const double *knowns = arguments + 2;
    double lower = arguments[0], upper = arguments[1];
    const double resolution = DBL_EPSILON * (upper - lower);
    double low[2], high[2], here[2];
    double u = 0.5 * (lower + upper), last_move = upper - lower;
    residual(lower, knowns, low);
    residual(upper, knowns, high);
    if (low[0] == 0.0 || high[0] == 0.0) return low[0] == 0.0 ? lower : upper;
    if (!(lower < upper && ((low[0] < 0.0 && high[0] > 0.0) || (low[0] > 0.0 && high[0] < 0.0)))) return NAN;
    for (int iteration = 0; iteration < 120 && last_move > resolution; iteration++) {
        residual(u, knowns, here);
        if (here[0] != here[0]) return NAN;
        if ((here[0] < 0.0) == (low[0] < 0.0)) lower = u;
        else upper = u;
        double next = here[0] == 0.0 ? u : u - here[0] / here[1];
        if (!(is_finite(here[1]) && next >= lower && next <= upper && fabs(next - u) <= 0.5 * last_move)) {
            next = 0.5 * (lower + upper);
        }
        last_move = fabs(next - u);
        u = next;
    }
    return u;
}

/* The same, from the root found last, where a few plain Newton steps do it. `last` is NaN if there is none. */
static inline double follow_root(Residual *residual, const double *arguments, double *last) {
    double u = *last, last_move = 0.0, here[2];
    for (int iteration = 0; iteration < 6 && u >= arguments[0] && u <= arguments[1]; iteration++) {
        residual(u, arguments + 2, here);
        const double change = here[0] / here[1], move = fabs(change), rounding = DBL_EPSILON * fabs(u);
        if (!is_finite(here[1]) || (iteration > 0 && move > 0.5 * last_move)) break;
        u -= change;
        /* The error squares at each step, so the next move would be move^3 / last_move^2. */
        const int is_exact = move <= 4.0 * rounding || move * move * move < rounding * last_move * last_move;
        if (is_exact && u >= arguments[0] && u <= arguments[1]) return *last = u;
        last_move = move;
    }
    return *last = find_root(residual, arguments);
}

#endif
