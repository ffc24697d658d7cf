/* The functions of FMI 2.0. One that differs from its FMI 3.0 counterpart only in its name goes by the newer name. */
#include "fmi2TypesPlatform.h"
#include "fmi2FunctionTypes.h"

#define FMI(name) fmi2##name
#define FMI_TYPE(name) fmi2##name##TYPE
#define FMI_LINKED(model, name) model##_fmi2##name
#define FMI_PREFIX "fmi2"

#define OWN_FUNCTIONS(X, m) \
    X(m, GetTypesPlatform) X(m, Instantiate) X(m, SetupExperiment) X(m, GetReal) X(m, GetInteger) X(m, SetReal) \
    X(m, SetInteger) X(m, NewDiscreteStates) X(m, SetRealInputDerivatives) X(m, GetRealOutputDerivatives) \
    X(m, CancelStep) X(m, GetStatus) X(m, GetRealStatus) X(m, GetIntegerStatus) X(m, GetBooleanStatus) \
    X(m, GetStringStatus)

#define RENAMED_FUNCTIONS(X, m) \
    X(m, GetFMUstate, GetFMUState) X(m, SetFMUstate, SetFMUState) X(m, FreeFMUstate, FreeFMUState) \
    X(m, SerializedFMUstateSize, SerializedFMUStateSize) X(m, SerializeFMUstate, SerializeFMUState) \
    X(m, DeSerializeFMUstate, DeserializeFMUState) X(m, GetDerivatives, GetContinuousStateDerivatives)
