/* FMI 2.0: getting and setting variables, and directional derivatives. */
#ifndef BIOFMU_V2_VARIABLES_H
#define BIOFMU_V2_VARIABLES_H

#include "biofmu_v2_calls.h"
#include "biofmu_derivatives.h"
#include "biofmu_values.h"

static GENERAL fmi2Status get_any_reals(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real values[]) {
    Instance *self = enter(c, "fmi2GetReal", ANY_PHASE, n == 0 || (vr && values));
    Status status = self ? STATUS_OK : STATUS_ERROR;
    for (size_t i = 0; i < n && status == STATUS_OK; i++) status = get_value(self, vr[i], REAL, &values[i]);
    return to_fmi2(status);
}

static GENERAL fmi2Status set_any_reals(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                        const fmi2Real values[]) {
    Instance *self = enter(c, "fmi2SetReal", SOUND, n == 0 || (vr && values));
    return self ? to_fmi2(set_reals(self, vr, n, values)) : fmi2Error;
}

EXPORT fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real values[]) {
    if (c && vr && values && get_usual_reals((const Instance *)c, vr, n, values)) return fmi2OK;
    return get_any_reals(c, vr, n, values);
}

EXPORT fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Real values[]) {
    if (c && vr && values && set_usual_reals((Instance *)c, vr, n, values)) return fmi2OK;
    return set_any_reals(c, vr, n, values);
}

EXPORT fmi2Status fmi2GetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Integer values[]) {
    Instance *self = enter(c, "fmi2GetInteger", ANY_PHASE, n == 0 || (vr && values));
    return self ? to_fmi2(get_whole(self, vr, n, INTEGER, values)) : fmi2Error;
}

EXPORT fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Boolean values[]) {
    Instance *self = enter(c, "fmi2GetBoolean", ANY_PHASE, n == 0 || (vr && values));
    return self ? to_fmi2(get_whole(self, vr, n, BOOLEAN, values)) : fmi2Error;
}

EXPORT fmi2Status fmi2SetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Integer values[]) {
    Instance *self = enter(c, "fmi2SetInteger", SOUND, n == 0 || (vr && values));
    return self ? to_fmi2(set_whole(self, vr, n, INTEGER, values)) : fmi2Error;
}

EXPORT fmi2Status fmi2SetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Boolean values[]) {
    Instance *self = enter(c, "fmi2SetBoolean", SOUND, n == 0 || (vr && values));
    return self ? to_fmi2(set_whole(self, vr, n, BOOLEAN, values)) : fmi2Error;
}

/* No variable is a String, so only an empty request succeeds. */
static fmi2Status no_strings(Instance *self, const fmi2ValueReference vr[], size_t n) {
    return self && (n == 0 || look_up(self, vr[0], STRING)) ? fmi2OK : fmi2Error;
}

EXPORT fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2String values[]) {
    return no_strings(enter(c, "fmi2GetString", ANY_PHASE, n == 0 || (vr && values)), vr, n);
}

EXPORT fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2String values[]) {
    return no_strings(enter(c, "fmi2SetString", SOUND, n == 0 || (vr && values)), vr, n);
}

EXPORT fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t n_unknowns,
                                               const fmi2ValueReference knowns[], size_t n_knowns,
                                               const fmi2Real seeds[], fmi2Real results[]) {
    Instance *self = enter(c, "fmi2GetDirectionalDerivative", ANY_PHASE,
                           (n_unknowns == 0 || (unknowns && results)) && (n_knowns == 0 || (knowns && seeds)));
    return self ? to_fmi2(differentiate(self, unknowns, n_unknowns, knowns, n_knowns, seeds, results)) : fmi2Error;
}

#endif
