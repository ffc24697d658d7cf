/* Model Exchange: the importer integrates, and samples are time events. Every call has the same meaning in event
 * mode and in continuous-time mode, so each is taken in both. */
#ifndef BIOFMU_EXCHANGE_H
#define BIOFMU_EXCHANGE_H

#include "biofmu_cultures.h"
#include "biofmu_evaluation.h"
#include "biofmu_exchange_events.h"
#include "biofmu_instance.h"
#include "biofmu_sampling.h"

/* OpenModelica's first event is "time > 0", which a run from a later start never meets. So until the first event, the
 * indicator crosses 0 this many seconds after the start. An importer that begins with an event never sees that. */
#define FIRST_EVENT_DELAY 1e-6

static Status begin_exchange(Instance *self, unsigned request) {
    return self->run.phase == UNSTARTED ? leave_start(self, BEFORE_EVENT, request) : refresh(self, request);
}

static void enter_event_mode(Instance *self) {
    if (self->run.phase == CONTINUOUS_MODE) self->run.phase = EVENT_MODE;
    if (HAS_EVENTS) self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
}

#if IS_SAMPLED

static void check_skipped_samples(Instance *self) {
    if (time_to_sample(&self->run) > -0.5 * self->run.v[V_samplePeriod]) return;
    warn(self, ON_LATE_SAMPLES, "the importer made no event for the sample at t = %.10g s, and is now at %.10g s; the "
         "outputs since then are wrong", next_sample_time(&self->run), self->run.time);
}

static Status take_due_samples(Instance *self, EventResult *info) {
    if (check_sample_count(self, 0.0) != STATUS_OK) return STATUS_ERROR;
    check_skipped_samples(self);
    while (is_sample_due(&self->run)) {
        if (take_sample(self) != STATUS_OK || (HAS_EVENTS && settle_exchange(self) != STATUS_OK)) return STATUS_ERROR;
    }
    return announce_sample(self, info);
}

#else

static void check_skipped_samples(Instance *self) { (void)self; }

static Status take_due_samples(Instance *self, EventResult *info) { return (void)self, (void)info, STATUS_OK; }

#endif

/* `info` comes in as zeros. */
static Status handle_event(Instance *self, EventResult *info) {
    if (begin_exchange(self, STALE_RULES) != STATUS_OK) return STATUS_ERROR;
    if (self->stale & STATES_REFUSED) return fail(self, "the event is at states that are not finite");
    const int is_first = self->run.phase == BEFORE_EVENT;
    if (!is_first) check_cultures(self);
    if (kernel_catch_up(self) != STATUS_OK) return STATUS_ERROR;
#if N_STATES > 0
    double *v = self->run.v, known[N_STATES];
    EACH_STATE(i) {
        known[i] = self->told.has_starts ? self->told.starts[i] : v[i];
        if (self->run.start_notes[i] != 0.0 && is_finite(v[i] + self->run.start_notes[i])) {
            v[i] += self->run.start_notes[i];
        }
        self->run.start_notes[i] = 0.0;
    }
    self->told.has_starts = 0;
#endif
    self->run.phase = EVENT_MODE;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    if (HAS_EVENTS) {
        if (is_first) update_switches(self->run.v);
        meet_timed_switch(&self->run);
        if (settle_exchange(self) != STATUS_OK) return STATUS_ERROR;
    }
    if (take_due_samples(self, info) != STATUS_OK) return STATUS_ERROR;
    info->nominals_changed = follow_cultures(self, is_first);
    kernel_anchor(self);
#if N_STATES > 0
    EACH_STATE(i) info->states_changed |= v[i] != known[i];
#endif
    if (HAS_TIME) {
        double next = info->has_next_time ? info->next_time : DBL_MAX;
        if (plan_events(self, &next) != STATUS_OK) return STATUS_ERROR;
        info->has_next_time |= next < DBL_MAX;
        if (info->has_next_time) info->next_time = next;
    }
    return STATUS_OK;
}

static Status enter_continuous_mode(Instance *self) {
    if (begin_exchange(self, STALE_RULES) != STATUS_OK) return STATUS_ERROR;
    if (self->run.phase == EVENT_MODE) self->run.phase = CONTINUOUS_MODE;
    if (HAS_EVENTS) self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    return STATUS_OK;
}

static Status complete_step(Instance *self, int *needs_event) {
    /* An importer that makes no events at all has its rules checked here. */
    if (refresh(self, self->run.phase == UNSTARTED ? 0 : STALE_RULES) != STATUS_OK) return STATUS_ERROR;
    check_cultures(self);
    return HAS_EVENTS ? ask_for_event(self, needs_event) : STATUS_OK;
}

static Status set_time(Instance *self, double time) {
    if (time == self->run.time) return STATUS_OK;
    if (self->run.interface_type != MODEL_EXCHANGE) return fail(self, "time can be set in Model Exchange only");
    if (!is_finite(time)) return fail(self, "time must be a finite number, not %g", time);
    if (self->run.phase == UNSTARTED && begin_exchange(self, 0) != STATUS_OK) return STATUS_ERROR;
    if (self->run.phase == INSTANTIATED) self->run.start_time = time;
    if (KERNEL_FOLLOWS && self->run.phase & (EVENT_MODE | CONTINUOUS_MODE)) kernel_leave_time(self);
    self->run.time = time;
    if (HAS_TIME) {
        show_time(&self->run);
        self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    }
    return STATUS_OK;
}

/* An importer may hand back start values that it read before the inputs which they depend on had come. Its integrator
 * has them by now, so the first event corrects them. */
static Status set_states(Instance *self, const double x[]) {
    if (self->run.phase == UNSTARTED && self->run.interface_type == MODEL_EXCHANGE) {
        if (begin_exchange(self, 0) != STATUS_OK) return STATUS_ERROR;
    }
#if N_STATES > 0
    EACH_STATE(i) if (!is_finite(x[i])) return set_state(self, i, x[i]);
    EACH_STATE(i) {
        if (self->told.has_starts && self->run.phase == BEFORE_EVENT && x[i] == self->told.starts[i]) {
            const double late = self->run.v[i] - x[i];
            self->run.start_notes[i] = is_finite(late) ? late : 0.0;
        }
        set_state(self, i, x[i]);
    }
    self->told.has_starts = 0;
#else
    (void)x;
#endif
    return STATUS_OK;
}

static Status get_states(Instance *self, double x[]) {
    if (refresh(self, STALE_START) != STATUS_OK) return STATUS_ERROR;
#if N_STATES > 0
    EACH_STATE(i) x[i] = self->told.starts[i] = self->run.v[i];
    self->told.has_starts = (self->run.phase & OPEN) != 0;
#else
    (void)x;
#endif
    return STATUS_OK;
}

/* A discarded point gives NaN, so that an integrator which ignores the status still rejects its step. */
static Status get_derivatives(Instance *self, double derivatives[]) {
    const Status status = refresh(self, STALE_DERIVATIVES | MAY_DISCARD);
    EACH_STATE(i) derivatives[i] = status == STATUS_OK ? self->run.v[N_STATES + i] : NAN;
    /* Such an importer gives no other chance to tell it. */
    if (N_EVENTS > 0 && status == STATUS_OK && !self->habits.reads_indicators && !self->habits.completes_steps &&
        self->run.phase & (BEFORE_EVENT | CONTINUOUS_MODE) && self->run.time > self->run.start_time &&
        (self->run.phase == BEFORE_EVENT || self->run.time > self->run.next_switch_time || N_WATCHED > 0)) {
        check_missed_events(self);
    }
    return status;
}

static Status get_nominals(Instance *self, double nominals[]) {
    if (refresh(self, STALE_START) != STATUS_OK) return STATUS_ERROR;
#if N_STATES > 0
    EACH_STATE(i) nominals[i] = self->told.nominals[i] = nominal_at(i, self->run.v[i]);
    if (!self->told.has_nominals) memcpy(self->told.first_nominals, nominals, sizeof self->told.first_nominals);
    self->told.has_nominals = 1;
#else
    (void)nominals;
#endif
    if (self->run.phase & EXCHANGING) watch_cultures(self);
    return STATUS_OK;
}

static double event_indicator(const Instance *self) {
    const Run *run = &self->run;
    const double delay = maximum(FIRST_EVENT_DELAY, 16.0 * DBL_EPSILON * fabs(run->start_time));
    const double value = run->phase & (OPEN | BEFORE_EVENT) ? run->time - run->start_time - delay
                                                            : culture_indicator(self);
    return maximum(-DBL_MAX, minimum(value, DBL_MAX));
}

static Status get_indicators(Instance *self, double indicators[]) {
    indicators[0] = event_indicator(self);
    if (!HAS_EVENTS) return STATUS_OK;
    const Status status = refresh(self, STALE_START);
    switch_indicators(self, indicators + 1);
    return status;
}

#endif
