/* A co-simulation whose master meets samples and events. A step stops before one, and the master's update takes it.
 * What the master passes over, the next step takes as it always does, so no mode needs to be kept. */
#ifndef BIOFMU_MEETING_H
#define BIOFMU_MEETING_H

#include "biofmu_sampling.h"
#include "biofmu_stepping.h"

#define HAS_INSTANTS (HAS_EVENTS || IS_SAMPLED)

#if IS_SAMPLED

/* The step, cut short at the first sample after its beginning. One that only rounding puts before its end is at it. */
static inline double span_to_sample(const Run *run, double step) {
    const double period = run->v[V_samplePeriod];
    const double due = run->start_time + (double)(run->samples + is_sample_due(run)) * period, span = due - run->time;
    const double rounding = minimum(1e-9 * maximum(fabs(due), period), 1e-6 * minimum(step, period));
    return span > 0.0 && span < step - rounding ? span : step;
}

static Status take_met_samples(Instance *self, EventResult *info) {
    if (check_sample_count(self, 0.0) != STATUS_OK) return STATUS_ERROR;
    while (is_sample_due(&self->run)) {
        if (take_sample(self) != STATUS_OK || (HAS_EVENTS && settle_now(self) != STATUS_OK)) return STATUS_ERROR;
    }
    return announce_sample(self, info);
}

#else

#define span_to_sample(run, step) (step)
#define is_sample_due(run) 0
#define take_met_samples(self, info) STATUS_OK

#endif

/* Takes a usual or a prepared step, or its part up to the first sample or event if `leaving` says so. */
static inline Status step_to_event(Instance *self, double step, Leaving leaving) {
    Run *run = &self->run;
    const double point = run->time;
    if (do_step(self, leaving == LEAVE_FIRST ? span_to_sample(run, step) : step, leaving) != STATUS_OK) {
        return STATUS_ERROR;
    }
    if (HAS_EVENTS && leaving == LEAVE_FIRST && run->phase == AT_EVENT &&
        run->v[AT_TIME] < model_time(run, run->time)) {
        run->time = maximum(point, minimum(run->start_time + run->v[AT_TIME] * TIME_UNIT, run->time));
    }
    return STATUS_OK;
}

static inline int is_at_event(const Run *run) { return (HAS_EVENTS && run->phase == AT_EVENT) || is_sample_due(run); }

/* Takes the events and then the sample that are due, with the inputs as they are now. `info` comes in as zeros. */
static Status meet_event(Instance *self, EventResult *info) {
    if (!HAS_INSTANTS) return STATUS_OK;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    if (refresh(self, STALE_START) != STATUS_OK) return STATUS_ERROR;
    double before[N_STATES + 1];
    memcpy(before, self->run.v, sizeof before);
    if (get_going(self) != STATUS_OK || (HAS_EVENTS && settle_now(self) != STATUS_OK) ||
        take_met_samples(self, info) != STATUS_OK) {
        return STATUS_ERROR;
    }
    EACH_STATE(i) info->states_changed |= self->run.v[i] != before[i];
    const double next = next_timed_switch(self->run.v, self->run.time);
    if (next < (info->has_next_time ? info->next_time : DBL_MAX)) {
        info->has_next_time = 1;
        info->next_time = next;
    }
    return STATUS_OK;
}

#endif
