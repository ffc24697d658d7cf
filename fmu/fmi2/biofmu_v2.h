/* The FMI 2.0 layer over the core: here an instance's life cycle, and the other functions in the files below. */
#ifndef BIOFMU_V2_H
#define BIOFMU_V2_H

#include "biofmu_v2_calls.h"
#include "biofmu_v2_cosimulation.h"
#include "biofmu_v2_exchange.h"
#include "biofmu_v2_states.h"
#include "biofmu_v2_variables.h"
#include "biofmu_life_cycle.h"

EXPORT const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

EXPORT const char *fmi2GetVersion(void) { return fmi2Version; }

EXPORT fmi2Status fmi2Reset(fmi2Component c) {
    if (c) reset((Instance *)c);
    return c ? fmi2OK : fmi2Error;
}

/* There are no resources, so their location is not read. */
EXPORT fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                                     const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                                     fmi2Boolean logging_on) {
    const char *fault = "out of memory";
    Component *self = NULL;
    (void)resources, (void)visible;
    static const fmi2CallbackFunctions SILENT = {NULL, NULL, NULL, NULL, NULL};
    if (!callbacks) callbacks = &SILENT;
    if (!name || !*name) name = MODEL_NAME;
    if (type != fmi2CoSimulation && type != fmi2ModelExchange) fault = "unknown interface type";
    else if (!guid || strcmp(guid, MODEL_GUID)) fault = "wrong GUID: this binary of " MODEL_NAME " has " MODEL_GUID;
    else self = (Component *)calloc(1, sizeof *self + strlen(name) + 1);
    if (!self) {
        send_message(callbacks->logger, callbacks->componentEnvironment, name, STATUS_ERROR, fault);
        return NULL;
    }
    memcpy(self->name, name, strlen(name) + 1);
    self->logger = callbacks->logger;
    self->environment = callbacks->componentEnvironment;
    instantiate(&self->core, type == fmi2CoSimulation ? CO_SIMULATION : MODEL_EXCHANGE, log_to_importer,
                logging_on != fmi2False);
    return self;
}

EXPORT void fmi2FreeInstance(fmi2Component c) { free(c); }

EXPORT fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String categories[]) {
    Instance *self = enter(c, "fmi2SetDebugLogging", ANY_PHASE, n == 0 || categories);
    if (self) set_logging(self, on != fmi2False, n, categories);
    return self ? fmi2OK : fmi2Error;
}

EXPORT fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                                      fmi2Boolean has_stop, fmi2Real stop) {
    Instance *self = enter(c, "fmi2SetupExperiment", AT_START, 1);
    if (!self) return fmi2Error;
    return to_fmi2(set_up(self, has_tolerance, tolerance, start, has_stop, stop));
}

EXPORT fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    Instance *self = enter(c, "fmi2EnterInitializationMode", AT_START, 1);
    if (self) enter_initialization(self);
    return self ? fmi2OK : fmi2Error;
}

EXPORT fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    Instance *self = enter(c, "fmi2ExitInitializationMode", AT_START, 1);
    return self ? to_fmi2(exit_initialization(self)) : fmi2Error;
}

EXPORT fmi2Status fmi2Terminate(fmi2Component c) {
    Instance *self = enter(c, "fmi2Terminate", ANY_PHASE, 1);
    return self ? to_fmi2(terminate_run(self)) : fmi2Error;
}

#endif
