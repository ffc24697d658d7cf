/* FMI 3.0: the co-simulation interface. */
#ifndef BIOFMU_V3_COSIMULATION_H
#define BIOFMU_V3_COSIMULATION_H

#include "biofmu_v3_calls.h"
#include "biofmu_meeting.h"

static inline Leaving leaving_of(const Instance *self) {
    return HAS_INSTANTS ? ((const Component *)self)->leaving : LEAVE_NONE;
}

static GENERAL fmi3Status take_any_step(Instance *self, double point, double step, fmi3Boolean *needs_event,
                                        fmi3Boolean *is_early, fmi3Float64 *reached) {
    const Leaving leaving = leaving_of(self);
    if (!is_usual_step(self, point, step)) {
        if (!enter_cosimulation(self, "fmi3DoStep", 1)) return fmi3Error;
        if (prepare_step(self, point, step) != STATUS_OK) return fmi3Error;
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

EXPORT fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 point, fmi3Float64 step, fmi3Boolean no_earlier_state,
                             fmi3Boolean *needs_event, fmi3Boolean *terminate, fmi3Boolean *is_early,
                             fmi3Float64 *reached) {
    Instance *self = (Instance *)c;
    (void)no_earlier_state;
    if (!self) return fmi3Error;
    if (!needs_event || !terminate || !is_early || !reached) {
        return to_fmi3(fail(self, "fmi3DoStep was given a null pointer"));
    }
    *needs_event = *terminate = *is_early = fmi3False;
    *reached = self->run.time;
    /* Only a model without states has steps so cheap that a copy of their code pays. */
    if (N_STATES > 0 || leaving_of(self) != LEAVE_NONE || !is_usual_step(self, point, step)) {
        return take_any_step(self, point, step, needs_event, is_early, reached);
    }
    if (do_step(self, step, LEAVE_NONE) != STATUS_OK) return fmi3Error;
    *reached = self->run.time;
    return fmi3OK;
}

/* Every call has the same meaning in event mode and in step mode, so each is taken in both. */
EXPORT fmi3Status fmi3EnterStepMode(fmi3Instance c) {
    return enter_cosimulation(c, "fmi3EnterStepMode", 1) ? fmi3OK : fmi3Error;
}

#endif
