/* FMI 3.0: the functions for what these FMUs do not have. Where one takes a list, an empty list succeeds. */
#ifndef BIOFMU_V3_ABSENT_H
#define BIOFMU_V3_ABSENT_H

#include "biofmu_v3_calls.h"

#define NO_CLOCKS "there are no clocks; samples are time events"
#define NO_DEPENDENCIES "the dependencies are in the model description"

static fmi3Status unsupported(fmi3Instance c, const char *function, size_t n, const char *cause) {
    if (!c || n == 0) return c ? fmi3OK : fmi3Error;
    return to_fmi3(fail((Instance *)c, "%s is not supported: %s", function, cause));
}

static fmi3Status absent_type(fmi3Instance c, const char *function, size_t n) {
    return unsupported(c, function, n, "each variable is a Float64, an Int32 or a Boolean");
}

#define ABSENT_TYPE(getter, setter, type) \
    EXPORT fmi3Status getter(fmi3Instance c, const fmi3ValueReference vr[], size_t n, type values[], size_t count) { \
        return (void)vr, (void)values, absent_type(c, #getter, n | count); \
    } \
    EXPORT fmi3Status setter(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const type values[], \
                             size_t count) { \
        return (void)vr, (void)values, absent_type(c, #setter, n | count); \
    }

ABSENT_TYPE(fmi3GetFloat32, fmi3SetFloat32, fmi3Float32)
ABSENT_TYPE(fmi3GetInt8, fmi3SetInt8, fmi3Int8)
ABSENT_TYPE(fmi3GetUInt8, fmi3SetUInt8, fmi3UInt8)
ABSENT_TYPE(fmi3GetInt16, fmi3SetInt16, fmi3Int16)
ABSENT_TYPE(fmi3GetUInt16, fmi3SetUInt16, fmi3UInt16)
ABSENT_TYPE(fmi3GetUInt32, fmi3SetUInt32, fmi3UInt32)
ABSENT_TYPE(fmi3GetInt64, fmi3SetInt64, fmi3Int64)
ABSENT_TYPE(fmi3GetUInt64, fmi3SetUInt64, fmi3UInt64)
ABSENT_TYPE(fmi3GetString, fmi3SetString, fmi3String)

EXPORT fmi3Status fmi3GetBinary(fmi3Instance c, const fmi3ValueReference vr[], size_t n, size_t sizes[],
                                fmi3Binary values[], size_t count) {
    return (void)vr, (void)sizes, (void)values, absent_type(c, "fmi3GetBinary", n | count);
}

EXPORT fmi3Status fmi3SetBinary(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const size_t sizes[],
                                const fmi3Binary values[], size_t count) {
    return (void)vr, (void)sizes, (void)values, absent_type(c, "fmi3SetBinary", n | count);
}

EXPORT fmi3Status fmi3GetClock(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Clock values[]) {
    return (void)vr, (void)values, unsupported(c, "fmi3GetClock", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3SetClock(fmi3Instance c, const fmi3ValueReference vr[], size_t n, const fmi3Clock values[]) {
    return (void)vr, (void)values, unsupported(c, "fmi3SetClock", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3GetIntervalDecimal(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                         fmi3Float64 intervals[], fmi3IntervalQualifier qualifiers[]) {
    return (void)vr, (void)intervals, (void)qualifiers, unsupported(c, "fmi3GetIntervalDecimal", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3GetIntervalFraction(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                          fmi3UInt64 counters[], fmi3UInt64 resolutions[],
                                          fmi3IntervalQualifier qualifiers[]) {
    (void)vr, (void)counters, (void)resolutions, (void)qualifiers;
    return unsupported(c, "fmi3GetIntervalFraction", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3GetShiftDecimal(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3Float64 shifts[]) {
    return (void)vr, (void)shifts, unsupported(c, "fmi3GetShiftDecimal", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3GetShiftFraction(fmi3Instance c, const fmi3ValueReference vr[], size_t n, fmi3UInt64 counters[],
                                       fmi3UInt64 resolutions[]) {
    return (void)vr, (void)counters, (void)resolutions, unsupported(c, "fmi3GetShiftFraction", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3SetIntervalDecimal(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                         const fmi3Float64 intervals[]) {
    return (void)vr, (void)intervals, unsupported(c, "fmi3SetIntervalDecimal", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3SetIntervalFraction(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                          const fmi3UInt64 counters[], const fmi3UInt64 resolutions[]) {
    return (void)vr, (void)counters, (void)resolutions, unsupported(c, "fmi3SetIntervalFraction", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3SetShiftDecimal(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                      const fmi3Float64 shifts[]) {
    return (void)vr, (void)shifts, unsupported(c, "fmi3SetShiftDecimal", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3SetShiftFraction(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                       const fmi3UInt64 counters[], const fmi3UInt64 resolutions[]) {
    return (void)vr, (void)counters, (void)resolutions, unsupported(c, "fmi3SetShiftFraction", n, NO_CLOCKS);
}

EXPORT fmi3Status fmi3ActivateModelPartition(fmi3Instance c, fmi3ValueReference partition, fmi3Float64 time) {
    return (void)partition, (void)time, unsupported(c, "fmi3ActivateModelPartition", 1, NO_CLOCKS);
}

EXPORT fmi3Status fmi3GetOutputDerivatives(fmi3Instance c, const fmi3ValueReference vr[], size_t n,
                                           const fmi3Int32 orders[], fmi3Float64 values[], size_t count) {
    (void)vr, (void)orders, (void)values;
    return unsupported(c, "fmi3GetOutputDerivatives", n | count,
                       "see maxOutputDerivativeOrder in the model description");
}

EXPORT fmi3Status fmi3GetNumberOfVariableDependencies(fmi3Instance c, fmi3ValueReference variable, size_t *n) {
    return (void)variable, (void)n, unsupported(c, "fmi3GetNumberOfVariableDependencies", 1, NO_DEPENDENCIES);
}

EXPORT fmi3Status fmi3GetVariableDependencies(fmi3Instance c, fmi3ValueReference variable, size_t elements[],
                                              fmi3ValueReference knowns[], size_t known_elements[],
                                              fmi3DependencyKind kinds[], size_t n) {
    (void)variable, (void)elements, (void)knowns, (void)known_elements, (void)kinds, (void)n;
    return unsupported(c, "fmi3GetVariableDependencies", 1, NO_DEPENDENCIES);
}

/* No parameter is structural, so this mode changes nothing. */
EXPORT fmi3Status fmi3EnterConfigurationMode(fmi3Instance c) {
    return enter(c, "fmi3EnterConfigurationMode", SOUND, 1) ? fmi3OK : fmi3Error;
}

EXPORT fmi3Status fmi3ExitConfigurationMode(fmi3Instance c) {
    return enter(c, "fmi3ExitConfigurationMode", SOUND, 1) ? fmi3OK : fmi3Error;
}

/* Without providesEvaluateDiscreteStates, the standard has this call ignored. */
EXPORT fmi3Status fmi3EvaluateDiscreteStates(fmi3Instance c) {
    return enter(c, "fmi3EvaluateDiscreteStates", SOUND, 1) ? fmi3OK : fmi3Error;
}

#endif
