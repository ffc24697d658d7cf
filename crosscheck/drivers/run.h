/* One instance, on its way through its FMU's reference case.
 * With -DEVENT_MODE=1, a co-simulation of FMI 3.0 uses event mode and may return early. */
#include "fmu.h"

#ifndef EVENT_MODE
#define EVENT_MODE 0
#endif

typedef struct {
    const Fmu *fmu;
    void *c;
    int exchange, uses_event_mode, returns_early;
    enum { IN_STEP_MODE, EVENT_DUE, IN_EVENT_MODE } mode;
    int steps, changes; /* done so far */
    int quiet, errors;
    char message[2048]; /* the last one */
} Run;

/* What one round of an event iteration answers. */
typedef struct {
    Boolean again, terminate, has_next_time;
    double next_time;
} Update;

static inline void take_message(Run *run, const char *name, Status status, const char *category, const char *message) {
    snprintf(run->message, sizeof run->message, "%s", message);
    run->errors += status == FMI(Error);
    if (!run->quiet) fprintf(stderr, "[%s] %s: %s\n", name, category, message);
}

#if FMI_VERSION == 2
#include "calls_v2.h"
#else
#include "calls_v3.h"
#endif

static inline Run cosimulation(const Fmu *fmu) {
    return (Run){.fmu = fmu, .uses_event_mode = EVENT_MODE, .returns_early = EVENT_MODE};
}

static inline Run model_exchange(const Fmu *fmu) { return (Run){.fmu = fmu, .exchange = 1}; }

/* The name expires on return, as the standard allows. */
static inline void instantiate(Run *run, const char *name, const char *resources) {
    char *copy = strcpy(malloc(strlen(name) + 1), name);
    REQUIRE(run->c = create(run, copy, resources));
    free(copy);
}

static inline Status set(const Run *run, const Variable *variable, double value) {
    const int32_t whole = fabs(value) < 2147483648.0 ? (int32_t)value : value > 0.0 ? INT32_MAX : INT32_MIN;
    return set_typed(run, variable, value, whole);
}

/* Whatever the driver, a value that comes with OK must be finite. */
static inline Status get(const Run *run, const Variable *variable, double *value) {
    const Status status = get_typed(run, variable, value);
    REQUIRE(status != FMI(OK) || isfinite(*value));
    return status;
}

static inline Status get_all(const Run *run) {
    double value;
    for (int i = 0; i < run->fmu->n_variables; i++) {
        const Status status = get(run, &run->fmu->variables[i], &value);
        if (status != FMI(OK)) return status;
    }
    return FMI(OK);
}

static inline int has_changes(const Run *run) {
    return run->changes < run->fmu->n_changes && run->fmu->changes[run->changes].step <= run->steps;
}

static inline void apply_changes(Run *run) {
    const Fmu *fmu = run->fmu;
    for (; has_changes(run); run->changes++) {
        OK(set(run, &fmu->variables[fmu->changes[run->changes].variable], fmu->changes[run->changes].value));
    }
}

static inline void initialize(Run *run) {
    run->steps = run->changes = 0;
    apply_changes(run);
    OK(enter_initialization(run));
    OK(run->fmu->ExitInitializationMode(run->c));
    run->mode = run->uses_event_mode ? IN_EVENT_MODE : IN_STEP_MODE;
}

/* A co-simulation that is ready to step. It is given no resource location. */
static inline void start(Run *run, const Fmu *fmu) {
    *run = cosimulation(fmu);
    instantiate(run, fmu->model, NULL);
    initialize(run);
}

static inline void advance(Run *run, int steps) {
    for (; steps > 0; steps--, run->steps++) {
        if (has_changes(run)) OK(prepare_to_set(run));
        apply_changes(run);
        OK(take_step(run, run->steps * run->fmu->step, run->fmu->step));
    }
}

typedef struct {
    FMI(Byte) *bytes; /* the caller frees them */
    size_t size;
} Saved;

static inline Saved save(const Run *run) {
    void *state = NULL;
    Saved saved;
    OK(run->fmu->GetFMUState(run->c, &state));
    OK(run->fmu->SerializedFMUStateSize(run->c, state, &saved.size));
    OK(run->fmu->SerializeFMUState(run->c, state, saved.bytes = malloc(saved.size), saved.size));
    OK(run->fmu->FreeFMUState(run->c, &state));
    return saved;
}

static inline Status restore(const Run *run, Saved saved) {
    void *state = NULL;
    Status status = run->fmu->DeserializeFMUState(run->c, saved.bytes, saved.size, &state);
    if (status == FMI(OK)) status = run->fmu->SetFMUState(run->c, state);
    OK(run->fmu->FreeFMUState(run->c, &state));
    return status;
}

/* FNV-1a, which is also the checksum of a saved state. */
static inline uint64_t hash(Saved saved) {
    uint64_t sum = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < saved.size; i++) sum = (sum ^ (unsigned char)saved.bytes[i]) * UINT64_C(0x100000001b3);
    return sum;
}

/* Frees the instance, and returns a digest of all that it held. */
static inline uint64_t finish(Run *run) {
    OK(get_all(run));
    OK(run->fmu->Terminate(run->c));
    const Saved saved = save(run);
    const uint64_t digest = hash(saved);
    free(saved.bytes);
    run->fmu->FreeInstance(run->c);
    return digest;
}
