/* The functions of FMI 3.0. */
#include "fmi3PlatformTypes.h"
#include "fmi3FunctionTypes.h"

#define FMI(name) fmi3##name
#define FMI_TYPE(name) fmi3##name##TYPE
#define FMI_LINKED(model, name) model##_fmi3##name
#define FMI_PREFIX "fmi3"

#define OWN_FUNCTIONS(X, m) \
    X(m, InstantiateModelExchange) X(m, InstantiateCoSimulation) X(m, InstantiateScheduledExecution) \
    X(m, GetFloat32) X(m, GetFloat64) X(m, GetInt8) X(m, GetUInt8) X(m, GetInt16) X(m, GetUInt16) X(m, GetInt32) \
    X(m, GetUInt32) X(m, GetInt64) X(m, GetUInt64) X(m, GetBinary) X(m, GetClock) \
    X(m, SetFloat32) X(m, SetFloat64) X(m, SetInt8) X(m, SetUInt8) X(m, SetInt16) X(m, SetUInt16) X(m, SetInt32) \
    X(m, SetUInt32) X(m, SetInt64) X(m, SetUInt64) X(m, SetBinary) X(m, SetClock) \
    X(m, GetNumberOfVariableDependencies) X(m, GetVariableDependencies) X(m, GetFMUState) X(m, SetFMUState) \
    X(m, FreeFMUState) X(m, SerializedFMUStateSize) X(m, SerializeFMUState) X(m, DeserializeFMUState) \
    X(m, GetAdjointDerivative) X(m, EnterConfigurationMode) X(m, ExitConfigurationMode) X(m, GetIntervalDecimal) \
    X(m, GetIntervalFraction) X(m, GetShiftDecimal) X(m, GetShiftFraction) X(m, SetIntervalDecimal) \
    X(m, SetIntervalFraction) X(m, SetShiftDecimal) X(m, SetShiftFraction) X(m, EvaluateDiscreteStates) \
    X(m, UpdateDiscreteStates) X(m, GetContinuousStateDerivatives) X(m, GetNumberOfEventIndicators) \
    X(m, GetNumberOfContinuousStates) X(m, EnterStepMode) X(m, GetOutputDerivatives) X(m, ActivateModelPartition)

#define RENAMED_FUNCTIONS(X, m)
