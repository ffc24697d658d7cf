/* FMI 2.0: the co-simulation interface. */
#ifndef BIOFMU_V2_COSIMULATION_H
#define BIOFMU_V2_COSIMULATION_H

#include "biofmu_v2_calls.h"
#include "biofmu_stepping.h"
#include "biofmu_values.h"

static GENERAL int prepare_any_step(Instance *self, double point, double step) {
    return enter_cosimulation(self, "fmi2DoStep", 1) && prepare_step(self, point, step) == STATUS_OK;
}

EXPORT fmi2Status fmi2DoStep(fmi2Component c, fmi2Real point, fmi2Real step, fmi2Boolean no_earlier_state) {
    Instance *self = (Instance *)c;
    (void)no_earlier_state;
    if (!self) return fmi2Error;
    if (!is_usual_step(self, point, step)) {
        if (!prepare_any_step(self, point, step)) return fmi2Error;
        if (step == 0.0) return fmi2OK;
    }
    return do_step(self, step, LEAVE_NONE) == STATUS_OK ? fmi2OK : fmi2Error;
}

/* No step is ever pending, so there is nothing to cancel. */
EXPORT fmi2Status fmi2CancelStep(fmi2Component c) { return c ? fmi2OK : fmi2Error; }

EXPORT fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                              const fmi2Integer orders[], const fmi2Real values[]) {
    Instance *self = enter(c, "fmi2SetRealInputDerivatives", SOUND, n == 0 || (vr && orders && values));
    if (!self) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        if (!look_up(self, vr[i], REAL)) return fmi2Error;
        if (values[i] != 0.0) {
            warn(self, ON_INPUT_DERIVATIVES, "the derivative of %s is not used: inputs hold over a step, as "
                 "canInterpolateInputs says", VARIABLES[vr[i]].name);
        }
    }
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                               const fmi2Integer orders[], fmi2Real values[]) {
    (void)vr, (void)orders, (void)values;
    if (!c || n == 0) return c ? fmi2OK : fmi2Error;
    return to_fmi2(fail((Instance *)c, "fmi2GetRealOutputDerivatives is not supported: see maxOutputDerivativeOrder "
                        "in the model description"));
}

/* The standard's answer to a status that an FMU does not keep is fmi2Discard. */
static fmi2Status query_status(fmi2Component c, const char *function, const void *value, int is_kept) {
    if (!enter(c, function, ANY_PHASE, value != NULL)) return fmi2Error;
    return is_kept ? fmi2OK : fmi2Discard;
}

EXPORT fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    const fmi2Status status = query_status(c, "fmi2GetRealStatus", value, kind == fmi2LastSuccessfulTime);
    if (status == fmi2OK) *value = ((Instance *)c)->run.time;
    return status;
}

EXPORT fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    const fmi2Status status = query_status(c, "fmi2GetBooleanStatus", value, kind == fmi2Terminated);
    if (status == fmi2OK) *value = fmi2False;
    return status;
}

EXPORT fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) {
    (void)kind;
    return query_status(c, "fmi2GetStatus", value, 0);
}

EXPORT fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) {
    (void)kind;
    return query_status(c, "fmi2GetIntegerStatus", value, 0);
}

EXPORT fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) {
    (void)kind;
    return query_status(c, "fmi2GetStringStatus", value, 0);
}

#endif
