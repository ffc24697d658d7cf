/* FMI 3.0: saved states. */
#ifndef BIOFMU_V3_STATES_H
#define BIOFMU_V3_STATES_H

#include "biofmu_v3_calls.h"
#include "biofmu_saved_state.h"

EXPORT fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) {
    Instance *self = enter(c, "fmi3GetFMUState", ANY_PHASE, state != NULL);
    return self ? to_fmi3(save_state(self, state)) : fmi3Error;
}

EXPORT fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) {
    Instance *self = enter(c, "fmi3SetFMUState", ANY_PHASE, state != NULL);
    return self ? to_fmi3(restore_state(self, state)) : fmi3Error;
}

EXPORT fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) {
    return !c ? fmi3Error : state ? to_fmi3(free_state((Instance *)c, state)) : fmi3OK;
}

EXPORT fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    Instance *self = enter(c, "fmi3SerializedFMUStateSize", ANY_PHASE, state && size);
    if (!self || !own_snapshot(self, state)) return fmi3Error;
    *size = STATE_BYTES;
    return fmi3OK;
}

EXPORT fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    Instance *self = enter(c, "fmi3SerializeFMUState", ANY_PHASE, state && bytes);
    return self ? to_fmi3(serialize_state(self, state, (char *)bytes, size)) : fmi3Error;
}

EXPORT fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    Instance *self = enter(c, "fmi3DeserializeFMUState", ANY_PHASE, bytes && state);
    return self ? to_fmi3(deserialize_state(self, (const char *)bytes, size, state)) : fmi3Error;
}

#endif
