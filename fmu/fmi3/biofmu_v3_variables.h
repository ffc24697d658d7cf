/* FMI 3.0: getting and setting variables, and their derivatives. */
#ifndef BIOFMU_V3_VARIABLES_H
#define BIOFMU_V3_VARIABLES_H

#include "biofmu_v3_calls.h"
#include "biofmu_derivatives.h"
#include "biofmu_exchange.h"
#include "biofmu_values.h"

/* An importer that records every variable does not thereby promise to stop where an indicator crosses 0. */
static Status get_indicator(Instance *self, int i, double *value) {
    double indicators[N_INDICATORS];
    const int reads_indicators = self->habits.reads_indicators;
    const Status status = get_indicators(self, indicators);
    self->habits.reads_indicators = reads_indicators;
    *value = indicators[i];
    return status;
}

static GENERAL fmi3Status get_any_reals(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Float64 values[],
                                        size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3GetFloat64", ANY_PHASE, vr, n, values, n_values);
    Status status = self ? STATUS_OK : STATUS_ERROR;
    for (size_t i = 0; i < n && status == STATUS_OK; i++) {
        if (!is_appended(vr[i])) status = get_value(self, vr[i], REAL, &values[i]);
        else if (vr[i] == TIME_REFERENCE) values[i] = self->run.time;
        else status = get_indicator(self, (int)(vr[i] - FIRST_INDICATOR), &values[i]);
    }
    return to_fmi3(status);
}

static GENERAL fmi3Status set_any_reals(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                        const fmi3Float64 values[], size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3SetFloat64", SOUND, vr, n, values, n_values);
    return self ? to_fmi3(set_reals(self, vr, n, values)) : fmi3Error;
}

EXPORT fmi3Status fmi3GetFloat64(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Float64 values[],
                                 size_t n_values) {
    if (c && vr && values && n == n_values && get_usual_reals((const Instance *)c, vr, n, values)) return fmi3OK;
    return get_any_reals(c, vr, n, values, n_values);
}

EXPORT fmi3Status fmi3SetFloat64(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const fmi3Float64 values[],
                                 size_t n_values) {
    if (c && vr && values && n == n_values && set_usual_reals((Instance *)c, vr, n, values)) return fmi3OK;
    return set_any_reals(c, vr, n, values, n_values);
}

EXPORT fmi3Status fmi3GetInt32(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Int32 values[],
                               size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3GetInt32", ANY_PHASE, vr, n, values, n_values);
    return self ? to_fmi3(get_whole(self, vr, n, INTEGER, values)) : fmi3Error;
}

EXPORT fmi3Status fmi3SetInt32(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const fmi3Int32 values[],
                               size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3SetInt32", SOUND, vr, n, values, n_values);
    return self ? to_fmi3(set_whole(self, vr, n, INTEGER, values)) : fmi3Error;
}

EXPORT fmi3Status fmi3GetBoolean(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Boolean values[],
                                 size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3GetBoolean", ANY_PHASE, vr, n, values, n_values);
    Status status = self ? STATUS_OK : STATUS_ERROR;
    for (size_t i = 0; i < n && status == STATUS_OK; i++) {
        double value = 0.0;
        status = get_value(self, vr[i], BOOLEAN, &value);
        if (status == STATUS_OK) values[i] = value != 0.0;
    }
    return to_fmi3(status);
}

EXPORT fmi3Status fmi3SetBoolean(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const fmi3Boolean values[],
                                 size_t n_values) {
    Instance *self = enter_with_values(c, "fmi3SetBoolean", SOUND, vr, n, values, n_values);
    Status status = self ? STATUS_OK : STATUS_ERROR;
    for (size_t i = 0; i < n && status == STATUS_OK; i++) status = set_value(self, vr[i], BOOLEAN, values[i] ? 1 : 0);
    return to_fmi3(status);
}

EXPORT fmi3Status fmi3GetDirectionalDerivative(fmi3Instance c, const fmi3ValueReference unknowns[], size_t n_unknowns,
                                               const fmi3ValueReference knowns[], size_t n_knowns,
                                               const fmi3Float64 seeds[], size_t n_seeds, fmi3Float64 results[],
                                               size_t n_results) {
    const char *function = "fmi3GetDirectionalDerivative";
    Instance *self = enter_with_values(c, function, ANY_PHASE, knowns, n_knowns, seeds, n_seeds);
    if (!enter_with_values(self, function, ANY_PHASE, unknowns, n_unknowns, results, n_results)) return fmi3Error;
    return to_fmi3(differentiate(self, unknowns, n_unknowns, knowns, n_knowns, seeds, results));
}

EXPORT fmi3Status fmi3GetAdjointDerivative(fmi3Instance c, const fmi3ValueReference unknowns[], size_t n_unknowns,
                                           const fmi3ValueReference knowns[], size_t n_knowns,
                                           const fmi3Float64 seeds[], size_t n_seeds, fmi3Float64 results[],
                                           size_t n_results) {
    const char *function = "fmi3GetAdjointDerivative";
    Instance *self = enter_with_values(c, function, ANY_PHASE, unknowns, n_unknowns, seeds, n_seeds);
    if (!enter_with_values(self, function, ANY_PHASE, knowns, n_knowns, results, n_results)) return fmi3Error;
    return to_fmi3(differentiate_adjoint(self, unknowns, n_unknowns, knowns, n_knowns, seeds, results));
}

#endif
