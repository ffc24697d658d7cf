/* One instance, on its way through its FMU's reference case. */
#include "fmu.h"

typedef struct {
    const Fmu *fmu;
    fmi2Component c;
    int steps, changes; /* done so far */
    int quiet, errors;
    char message[2048]; /* the last one */
} Run;

/* Expands the message as a printf format, as the standard asks of an importer. */
static inline void logger(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status,
                          fmi2String category, fmi2String format, ...) {
    Run *run = environment;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(run->message, sizeof run->message, format, arguments);
    va_end(arguments);
    run->errors += status == fmi2Error;
    if (!run->quiet) fprintf(stderr, "[%s] %s: %s\n", name, category, run->message);
}

/* The name and the callbacks expire on return, as the standard allows. */
static inline void instantiate(Run *run, fmi2Type type, const char *name, const char *resources) {
    const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, run};
    char *copy = strcpy(malloc(strlen(name) + 1), name);
    REQUIRE(run->c = run->fmu->Instantiate(copy, type, run->fmu->guid, resources, &callbacks, fmi2False, fmi2False));
    free(copy);
}

static inline fmi2Status set(const Run *run, const Variable *variable, double value) {
    if (variable->type == 'R') return run->fmu->SetReal(run->c, &variable->reference, 1, &value);
    const int whole = fabs(value) < 2147483648.0 ? (int)value : value > 0.0 ? INT32_MAX : INT32_MIN;
    fmi2SetIntegerTYPE *set_whole = variable->type == 'I' ? run->fmu->SetInteger : run->fmu->SetBoolean;
    return set_whole(run->c, &variable->reference, 1, &whole);
}

/* Whatever the driver, a value that comes with fmi2OK must be finite. */
static inline fmi2Status get(const Run *run, const Variable *variable, double *value) {
    fmi2Status status;
    int whole = 0;
    if (variable->type == 'R') {
        status = run->fmu->GetReal(run->c, &variable->reference, 1, value);
    } else {
        fmi2GetIntegerTYPE *get_whole = variable->type == 'I' ? run->fmu->GetInteger : run->fmu->GetBoolean;
        status = get_whole(run->c, &variable->reference, 1, &whole);
        *value = whole;
    }
    REQUIRE(status != fmi2OK || isfinite(*value));
    return status;
}

static inline fmi2Status get_all(const Run *run) {
    double value;
    for (int i = 0; i < run->fmu->n_variables; i++) {
        const fmi2Status status = get(run, &run->fmu->variables[i], &value);
        if (status != fmi2OK) return status;
    }
    return fmi2OK;
}

static inline void apply_changes(Run *run) {
    const Fmu *fmu = run->fmu;
    for (; run->changes < fmu->n_changes && fmu->changes[run->changes].step <= run->steps; run->changes++) {
        OK(set(run, &fmu->variables[fmu->changes[run->changes].variable], fmu->changes[run->changes].value));
    }
}

static inline void initialize(Run *run) {
    run->steps = run->changes = 0;
    OK(run->fmu->SetupExperiment(run->c, fmi2False, 0.0, 0.0, fmi2False, 0.0));
    apply_changes(run);
    OK(run->fmu->EnterInitializationMode(run->c));
    OK(run->fmu->ExitInitializationMode(run->c));
}

/* A co-simulation that is ready to step. It is given no resource location. */
static inline void start(Run *run, const Fmu *fmu) {
    *run = (Run){.fmu = fmu};
    instantiate(run, fmi2CoSimulation, fmu->model, NULL);
    initialize(run);
}

static inline void advance(Run *run, int steps) {
    for (; steps > 0; steps--, run->steps++) {
        apply_changes(run);
        OK(run->fmu->DoStep(run->c, run->steps * run->fmu->step, run->fmu->step, fmi2True));
    }
}

typedef struct {
    fmi2Byte *bytes; /* the caller frees them */
    size_t size;
} Saved;

static inline Saved save(const Run *run) {
    fmi2FMUstate state = NULL;
    Saved saved;
    OK(run->fmu->GetFMUstate(run->c, &state));
    OK(run->fmu->SerializedFMUstateSize(run->c, state, &saved.size));
    OK(run->fmu->SerializeFMUstate(run->c, state, saved.bytes = malloc(saved.size), saved.size));
    OK(run->fmu->FreeFMUstate(run->c, &state));
    return saved;
}

static inline fmi2Status restore(const Run *run, Saved saved) {
    fmi2FMUstate state = NULL;
    fmi2Status status = run->fmu->DeSerializeFMUstate(run->c, saved.bytes, saved.size, &state);
    if (status == fmi2OK) status = run->fmu->SetFMUstate(run->c, state);
    OK(run->fmu->FreeFMUstate(run->c, &state));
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
