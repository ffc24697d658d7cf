/* A sequence of random calls: where it stands, and the arguments that it makes up. */
#include "fuzz.h"

enum { MAX_BLOCKS = 32 };

/* The next legal call, as far as the sequence knows. */
typedef enum { SET_UP, ENTER, EXIT, STEP, EVENT, UPDATE, CONTINUE, INTEGRATE, RECOVER } Stage;

typedef struct {
    Stage stage;
    double time;
} Place;

static const Fmu *fmu;
static Run run;
static Place place, snapshot_place;
static void *snapshot;
static int stepped;

/* Arguments lie on the heap at their exact size, where AddressSanitizer guards both ends. Some are null. */
static void *blocks[MAX_BLOCKS];
static int n_blocks;

static void *block(size_t count, size_t size) {
    return one_in(60) ? NULL : (blocks[n_blocks++] = calloc(count, size));
}

static const Variable *any_variable(void) { return &fmu->variables[below(fmu->n_variables)]; }

static const Variable *settable_variable(void) {
    const char causality = one_in(2) ? 'i' : 'p';
    const Variable *variable = any_variable();
    for (int tries = 0; tries < 1000 && variable->causality != causality; tries++) variable = any_variable();
    return variable;
}

static Reference *references(size_t n) {
    Reference *result = block(n, sizeof *result);
    for (size_t i = 0; result && i < n; i++) {
        result[i] = one_in(10) ? (one_in(2) ? UINT32_MAX : (unsigned)fmu->n_variables) : any_variable()->reference;
    }
    return result;
}

static double *reals(size_t n) {
    double *result = block(n, sizeof *result);
    for (size_t i = 0; result && i < n; i++) result[i] = around(1.0, 4);
    return result;
}

static int *integers(size_t n) {
    static const int VALUES[] = {0, 1, 2, -1, 100, INT32_MAX, INT32_MIN};
    int *result = block(n, sizeof *result);
    for (size_t i = 0; result && i < n; i++) result[i] = VALUES[below(COUNT(VALUES))];
    return result;
}

static const char **strings(size_t n) {
    static const char *const VALUES[] = {"logAll", "logStatusWarning", "logStatusError", "", "%s%n#r1#", NULL};
    const char **result = block(n, sizeof *result);
    for (size_t i = 0; result && i < n; i++) result[i] = VALUES[below(COUNT(VALUES))];
    return result;
}

static Boolean *flags(size_t n) {
    Boolean *result = block(n, sizeof *result);
    for (size_t i = 0; result && i < n; i++) result[i] = one_in(2);
    return result;
}

static Status finite_results(Status status, const double *values, size_t n) {
    for (size_t i = 0; status == FMI(OK) && i < n; i++) REQUIRE(isfinite(values[i]));
    return status;
}

static Status move_to(Stage stage, double time, Status status) {
    if (status == FMI(OK)) place = (Place){stage, time};
    return status;
}

typedef struct {
    Boolean has_tolerance, has_stop;
    double tolerance, start, stop;
} Experiment;

static Experiment any_experiment(void) {
    const double tolerance = around(1e-6, 8), start = one_in(2) ? 0.0 : around(1e6, 4);
    const int has_tolerance = one_in(2), has_stop = one_in(4);
    return (Experiment){has_tolerance, has_stop, tolerance, start, around(start + 20.0 * fmu->step, 4)};
}
