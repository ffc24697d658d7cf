/* The calls of a co-simulation in FMI 2. Those that return a status give 0 for OK. */
#include "fmi2FunctionTypes.h"

static struct {
    fmi2InstantiateTYPE *instantiate;
    fmi2SetupExperimentTYPE *setup;
    fmi2EnterInitializationModeTYPE *enter;
    fmi2ExitInitializationModeTYPE *leave;
    fmi2SetRealTYPE *set;
    fmi2DoStepTYPE *step;
    fmi2GetRealTYPE *get;
    fmi2FreeInstanceTYPE *release;
} fmi;

static void logger(void *environment, fmi2String name, fmi2Status status, fmi2String category, fmi2String text, ...) {
    (void)environment, (void)name, (void)status, (void)category;
    fprintf(stderr, "%s\n", text);
}

static void load(const char *file) {
    void *library = open_library(file);
    bind(library, "fmi2Instantiate", &fmi.instantiate);
    bind(library, "fmi2SetupExperiment", &fmi.setup);
    bind(library, "fmi2EnterInitializationMode", &fmi.enter);
    bind(library, "fmi2ExitInitializationMode", &fmi.leave);
    bind(library, "fmi2SetReal", &fmi.set);
    bind(library, "fmi2DoStep", &fmi.step);
    bind(library, "fmi2GetReal", &fmi.get);
    bind(library, "fmi2FreeInstance", &fmi.release);
}

static void *instantiate(const char *guid, const char *resources) {
    static const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL};
    void *c = fmi.instantiate("timed", fmi2CoSimulation, guid, resources, &callbacks, 0, 0);
    require(c != NULL, "instantiation");
    return c;
}

static void initialize(void *c, double tolerance) {
    require(fmi.setup(c, 1, tolerance, 0, 0, 0) == fmi2OK && fmi.enter(c) == fmi2OK && fmi.leave(c) == fmi2OK,
            "initialization");
}

static inline int set_reals(void *c, const unsigned *keys, size_t n, const double *values) {
    return (int)fmi.set(c, keys, n, values);
}

static inline int get_reals(void *c, const unsigned *keys, size_t n, double *values) {
    return (int)fmi.get(c, keys, n, values);
}

static inline int do_step(void *c, double time, double step) { return (int)fmi.step(c, time, step, 1); }
