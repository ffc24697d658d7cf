/* FMI 2.0: the Model Exchange interface. */
#ifndef BIOFMU_V2_EXCHANGE_H
#define BIOFMU_V2_EXCHANGE_H

#include "biofmu_exchange.h"
#include "biofmu_v2_calls.h"

EXPORT fmi2Status fmi2EnterEventMode(fmi2Component c) {
    Instance *self = enter_exchange(c, "fmi2EnterEventMode", 1);
    if (self) enter_event_mode(self);
    return self ? fmi2OK : fmi2Error;
}

EXPORT fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    Instance *self = enter_exchange(c, "fmi2NewDiscreteStates", info != NULL);
    EventResult result = {0, 0, 0, 0.0};
    if (!self || handle_event(self, &result) != STATUS_OK) return fmi2Error;
    info->newDiscreteStatesNeeded = info->terminateSimulation = fmi2False;
    info->nominalsOfContinuousStatesChanged = result.nominals_changed;
    info->valuesOfContinuousStatesChanged = result.states_changed;
    info->nextEventTimeDefined = result.has_next_time;
    info->nextEventTime = result.next_time;
    return fmi2OK;
}

EXPORT fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    Instance *self = enter_exchange(c, "fmi2EnterContinuousTimeMode", 1);
    return self ? to_fmi2(enter_continuous_mode(self)) : fmi2Error;
}

EXPORT fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_earlier_state, fmi2Boolean *event,
                                              fmi2Boolean *terminate) {
    Instance *self = enter_exchange(c, "fmi2CompletedIntegratorStep", event && terminate);
    (void)no_earlier_state;
    if (!self) return fmi2Error;
    int needs_event = 0;
    const Status status = complete_step(self, &needs_event);
    *event = needs_event;
    *terminate = fmi2False;
    return to_fmi2(status);
}

EXPORT fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    Instance *self = enter(c, "fmi2SetTime", SOUND, 1);
    return self ? to_fmi2(set_time(self, time)) : fmi2Error;
}

EXPORT fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2SetContinuousStates", SOUND, x, n, N_STATES);
    return self ? to_fmi2(set_states(self, x)) : fmi2Error;
}

EXPORT fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetContinuousStates", ANY_PHASE, x, n, N_STATES);
    return self ? to_fmi2(get_states(self, x)) : fmi2Error;
}

EXPORT fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real derivatives[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetDerivatives", ANY_PHASE, derivatives, n, N_STATES);
    return self ? to_fmi2(get_derivatives(self, derivatives)) : fmi2Error;
}

EXPORT fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real nominals[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetNominalsOfContinuousStates", ANY_PHASE, nominals, n, N_STATES);
    return self ? to_fmi2(get_nominals(self, nominals)) : fmi2Error;
}

/* An importer may ask for none. */
EXPORT fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real indicators[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetEventIndicators", ANY_PHASE, indicators, n,
                                       n > 0 ? N_INDICATORS : 0);
    return !self ? fmi2Error : n > 0 ? to_fmi2(get_indicators(self, indicators)) : fmi2OK;
}

#endif
