/* FMI 3.0: the co-simulation interface. */
#ifndef BIOFMU_V3_COSIMULATION_H
#define BIOFMU_V3_COSIMULATION_H

#include "biofmu_v3_calls.h"
#include "biofmu_meeting.h"

static GENERAL int prepare_any_step(Instance *self, double point, double step) {
    return enter_cosimulation(self, "fmi3DoStep", 1) && prepare_step(self, point, step) == STATUS_OK;
}

EXPORT fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 point, fmi3Float64 step, fmi3Boolean no_earlier_state,
                             fmi3Boolean *needs_event, fmi3Boolean *terminate, fmi3Boolean *is_early,
                             fmi3Float64 *reached) {
    Instance *self = (Instance *)c;
    (void)no_earlier_state;
    if (!self) return fmi3Error;
    if (!needs_event || !terminate || !is_early || !reached) {
        return to_fmi3(fail(self, "fmi3DoStep was given a null pointer"));
    }
    const Leaving leaving = HAS_INSTANTS ? ((const Component *)c)->leaving : LEAVE_NONE;
    *needs_event = *terminate = *is_early = fmi3False;
    *reached = self->run.time;
    if (!is_usual_step(self, point, step)) {
        if (!prepare_any_step(self, point, step)) return fmi3Error;
        if (step == 0.0) {
            *reached = point;
            *needs_event = leaving != LEAVE_NONE && is_at_event(&self->run);
            return fmi3OK;
        }
    }
    if (step_to_event(self, step, leaving) != STATUS_OK) return fmi3Error;
    *reached = self->run.time;
    if (leaving != LEAVE_NONE) {
        *needs_event = is_at_event(&self->run);
        *is_early = self->run.time < point + step;
    }
    return fmi3OK;
}

/* Every call has the same meaning in event mode and in step mode, so each is taken in both. */
EXPORT fmi3Status fmi3EnterStepMode(fmi3Instance c) {
    return enter_cosimulation(c, "fmi3EnterStepMode", 1) ? fmi3OK : fmi3Error;
}

#endif
