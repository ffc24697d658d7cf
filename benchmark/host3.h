/* The calls of host2.h in FMI 3, without event mode. */
#include "fmi3FunctionTypes.h"

static struct {
    fmi3InstantiateCoSimulationTYPE *instantiate;
    fmi3EnterInitializationModeTYPE *enter;
    fmi3ExitInitializationModeTYPE *leave;
    fmi3SetFloat64TYPE *set;
    fmi3DoStepTYPE *step;
    fmi3GetFloat64TYPE *get;
    fmi3FreeInstanceTYPE *release;
} fmi;

static void logger(fmi3InstanceEnvironment environment, fmi3Status status, fmi3String category, fmi3String text) {
    (void)environment, (void)status, (void)category;
    fprintf(stderr, "%s\n", text);
}

static void load(const char *file) {
    void *library = open_library(file);
    bind(library, "fmi3InstantiateCoSimulation", &fmi.instantiate);
    bind(library, "fmi3EnterInitializationMode", &fmi.enter);
    bind(library, "fmi3ExitInitializationMode", &fmi.leave);
    bind(library, "fmi3SetFloat64", &fmi.set);
    bind(library, "fmi3DoStep", &fmi.step);
    bind(library, "fmi3GetFloat64", &fmi.get);
    bind(library, "fmi3FreeInstance", &fmi.release);
}

static void *instantiate(const char *token, const char *resources) {
    void *c = fmi.instantiate("timed", token, NULL, 0, 0, 0, 0, NULL, 0, NULL, logger, NULL);
    (void)resources;
    require(c != NULL, "instantiation");
    return c;
}

static void initialize(void *c, double tolerance) {
    require(fmi.enter(c, 1, tolerance, 0, 0, 0) == fmi3OK && fmi.leave(c) == fmi3OK, "initialization");
}

static inline int set_reals(void *c, const unsigned *keys, size_t n, const double *values) {
    return (int)fmi.set(c, keys, n, values, n);
}

static inline int get_reals(void *c, const unsigned *keys, size_t n, double *values) {
    return (int)fmi.get(c, keys, n, values, n);
}

static inline int do_step(void *c, double time, double step) {
    fmi3Boolean event, terminate, early;
    double reached;
    return (int)fmi.step(c, time, step, 1, &event, &terminate, &early, &reached);
}
