/* FMI 3.0: the Model Exchange interface. */
#ifndef BIOFMU_V3_EXCHANGE_H
#define BIOFMU_V3_EXCHANGE_H

#include "biofmu_v3_calls.h"
#include "biofmu_exchange.h"

EXPORT fmi3Status fmi3EnterContinuousTimeMode(fmi3Instance c) {
    Instance *self = enter_exchange(c, "fmi3EnterContinuousTimeMode", 1);
    return self ? to_fmi3(enter_continuous_mode(self)) : fmi3Error;
}

EXPORT fmi3Status fmi3CompletedIntegratorStep(fmi3Instance c, fmi3Boolean no_earlier_state, fmi3Boolean *event,
                                              fmi3Boolean *terminate) {
    Instance *self = enter_exchange(c, "fmi3CompletedIntegratorStep", event && terminate);
    (void)no_earlier_state;
    if (!self) return fmi3Error;
    int needs_event = 0;
    const Status status = complete_step(self, &needs_event);
    *event = needs_event != 0;
    *terminate = fmi3False;
    return to_fmi3(status);
}

EXPORT fmi3Status fmi3SetTime(fmi3Instance c, fmi3Float64 time) {
    Instance *self = enter(c, "fmi3SetTime", SOUND, 1);
    return self ? to_fmi3(set_time(self, time)) : fmi3Error;
}

EXPORT fmi3Status fmi3SetContinuousStates(fmi3Instance c, const fmi3Float64 x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi3SetContinuousStates", SOUND, x, n, N_STATES);
    return self ? to_fmi3(set_states(self, x)) : fmi3Error;
}

EXPORT fmi3Status fmi3GetContinuousStates(fmi3Instance c, fmi3Float64 x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi3GetContinuousStates", ANY_PHASE, x, n, N_STATES);
    return self ? to_fmi3(get_states(self, x)) : fmi3Error;
}

EXPORT fmi3Status fmi3GetContinuousStateDerivatives(fmi3Instance c, fmi3Float64 derivatives[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi3GetContinuousStateDerivatives", ANY_PHASE, derivatives, n, N_STATES);
    return self ? to_fmi3(get_derivatives(self, derivatives)) : fmi3Error;
}

EXPORT fmi3Status fmi3GetNominalsOfContinuousStates(fmi3Instance c, fmi3Float64 nominals[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi3GetNominalsOfContinuousStates", ANY_PHASE, nominals, n, N_STATES);
    return self ? to_fmi3(get_nominals(self, nominals)) : fmi3Error;
}

/* An importer may ask for none. */
EXPORT fmi3Status fmi3GetEventIndicators(fmi3Instance c, fmi3Float64 indicators[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi3GetEventIndicators", ANY_PHASE, indicators, n,
                                       n > 0 ? N_INDICATORS : 0);
    return !self ? fmi3Error : n > 0 ? to_fmi3(get_indicators(self, indicators)) : fmi3OK;
}

EXPORT fmi3Status fmi3GetNumberOfContinuousStates(fmi3Instance c, size_t *n) {
    if (!enter(c, "fmi3GetNumberOfContinuousStates", ANY_PHASE, n != NULL)) return fmi3Error;
    *n = N_STATES;
    return fmi3OK;
}

EXPORT fmi3Status fmi3GetNumberOfEventIndicators(fmi3Instance c, size_t *n) {
    if (!enter(c, "fmi3GetNumberOfEventIndicators", ANY_PHASE, n != NULL)) return fmi3Error;
    *n = N_INDICATORS;
    return fmi3OK;
}

#endif
