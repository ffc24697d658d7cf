/* The FMI 3.0 layer over the core: here an instance's life cycle, and the other functions in the files below. */
#ifndef BIOFMU_V3_H
#define BIOFMU_V3_H

#include "biofmu_v3_calls.h"
#include "biofmu_v3_absent.h"
#include "biofmu_v3_cosimulation.h"
#include "biofmu_v3_exchange.h"
#include "biofmu_v3_states.h"
#include "biofmu_v3_variables.h"
#include "biofmu_life_cycle.h"

EXPORT const char *fmi3GetVersion(void) { return fmi3Version; }

static Component *refuse_instance(fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                  const char *fault) {
    if (logger) logger(environment, fmi3Error, log_category(STATUS_ERROR), fault);
    return NULL;
}

static Component *new_component(Interface interface_type, fmi3String token, fmi3Boolean logging_on,
                                fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger) {
    if (!token || strcmp(token, MODEL_GUID)) {
        return refuse_instance(environment, logger,
                               "wrong instantiation token: this binary of " MODEL_NAME " has " MODEL_GUID);
    }
    Component *self = (Component *)calloc(1, sizeof *self);
    if (!self) return refuse_instance(environment, logger, "out of memory");
    self->logger = logger;
    self->environment = environment;
    instantiate(&self->core, interface_type, log_to_importer, logging_on);
    return self;
}

/* There are no resources, so their path is not read. */
EXPORT fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources,
                                                 fmi3Boolean visible, fmi3Boolean logging_on,
                                                 fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger) {
    (void)name, (void)resources, (void)visible;
    return new_component(MODEL_EXCHANGE, token, logging_on, environment, logger);
}

/* A step makes no intermediate updates. */
EXPORT fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources,
                                                fmi3Boolean visible, fmi3Boolean logging_on,
                                                fmi3Boolean uses_event_mode, fmi3Boolean may_return_early,
                                                const fmi3ValueReference intermediates[], size_t n_intermediates,
                                                fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                                fmi3IntermediateUpdateCallback update) {
    (void)name, (void)resources, (void)visible, (void)intermediates, (void)n_intermediates, (void)update;
    Component *self = new_component(CO_SIMULATION, token, logging_on, environment, logger);
    if (self) self->leaving = !uses_event_mode ? LEAVE_NONE : may_return_early ? LEAVE_FIRST : LEAVE_LAST;
    return self;
}

EXPORT fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources,
                                                      fmi3Boolean visible, fmi3Boolean logging_on,
                                                      fmi3InstanceEnvironment environment,
                                                      fmi3LogMessageCallback logger, fmi3ClockUpdateCallback update,
                                                      fmi3LockPreemptionCallback lock,
                                                      fmi3UnlockPreemptionCallback unlock) {
    (void)name, (void)token, (void)resources, (void)visible, (void)logging_on, (void)update, (void)lock, (void)unlock;
    return refuse_instance(environment, logger,
                           "Scheduled Execution is not supported: use co-simulation or Model Exchange");
}

EXPORT void fmi3FreeInstance(fmi3Instance c) { free(c); }

EXPORT fmi3Status fmi3Reset(fmi3Instance c) {
    if (c) reset((Instance *)c);
    return c ? fmi3OK : fmi3Error;
}

EXPORT fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t n, const fmi3String categories[]) {
    Instance *self = enter(c, "fmi3SetDebugLogging", ANY_PHASE, n == 0 || categories);
    if (self) set_logging(self, on, n, categories);
    return self ? fmi3OK : fmi3Error;
}

EXPORT fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                              fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    Instance *self = enter(c, "fmi3EnterInitializationMode", AT_START, 1);
    if (!self || set_up(self, has_tolerance, tolerance, start, has_stop, stop) != STATUS_OK) return fmi3Error;
    enter_initialization(self);
    return fmi3OK;
}

EXPORT fmi3Status fmi3ExitInitializationMode(fmi3Instance c) {
    Instance *self = enter(c, "fmi3ExitInitializationMode", AT_START, 1);
    return self ? to_fmi3(exit_initialization(self)) : fmi3Error;
}

static Instance *enter_either(fmi3Instance c, const char *function, int has_pointers) {
    return enter(c, function, UNSTARTED | RUNNING, has_pointers);
}

EXPORT fmi3Status fmi3EnterEventMode(fmi3Instance c) {
    Instance *self = enter_either(c, "fmi3EnterEventMode", 1);
    if (self && self->run.interface_type == MODEL_EXCHANGE) enter_event_mode(self);
    return self ? fmi3OK : fmi3Error;
}

EXPORT fmi3Status fmi3UpdateDiscreteStates(fmi3Instance c, fmi3Boolean *needs_update, fmi3Boolean *terminate,
                                           fmi3Boolean *nominals_changed, fmi3Boolean *states_changed,
                                           fmi3Boolean *has_next_time, fmi3Float64 *next_time) {
    Instance *self = enter_either(c, "fmi3UpdateDiscreteStates", needs_update && terminate && nominals_changed &&
                                                                     states_changed && has_next_time && next_time);
    EventResult result = {0, 0, 0, 0.0};
    if (!self) return fmi3Error;
    const Status status = self->run.interface_type == MODEL_EXCHANGE ? handle_event(self, &result)
                                                                     : meet_event(self, &result);
    if (status != STATUS_OK) return fmi3Error;
    *needs_update = *terminate = fmi3False;
    *nominals_changed = result.nominals_changed != 0;
    *states_changed = result.states_changed != 0;
    *has_next_time = result.has_next_time != 0;
    *next_time = result.next_time;
    return fmi3OK;
}

EXPORT fmi3Status fmi3Terminate(fmi3Instance c) {
    Instance *self = enter(c, "fmi3Terminate", ANY_PHASE, 1);
    return self ? to_fmi3(terminate_run(self)) : fmi3Error;
}

#endif
