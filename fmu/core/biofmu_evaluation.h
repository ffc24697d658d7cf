/* Keeps start values, outputs and derivatives up to date with what the importer has set. */
#ifndef BIOFMU_EVALUATION_H
#define BIOFMU_EVALUATION_H

#include "biofmu_cultures.h"
#include "biofmu_instance.h"

/* Replaces what is not finite by 0, so that no later read or saved state sees it, and reports the first. */
static RARE Status refuse_non_finite(Instance *self, double *values, unsigned request) {
    const char *first = NULL;
    for (int i = 0; i < N_VALUES; i++) {
        if (is_finite(values[VARIABLES[i].slot])) continue;
        values[VARIABLES[i].slot] = 0.0;
        first = first ? first : VARIABLES[i].name;
    }
    return refuse(self, request, "%s is not finite at t = %.10g s; check the inputs and parameters", first,
                  self->run.time);
}

static Status check_finite(Instance *self, double *values, unsigned request) {
    int finite = 1;
    for (int i = 0; i < N_VALUES; i++) finite &= is_finite(values[i]);
    return finite ? STATUS_OK : refuse_non_finite(self, values, request);
}

/* Refuses to go on if an input that is no number is needed for one of the jobs in `request`. */
static RARE Status check_missing_inputs(Instance *self, unsigned request, double sample_time) {
    double *needs = self->scratch;
    model_needs(self->run.v, sample_time, needs);
    for (int i = 0; i < N_VALUES; i++) {
        const int slot = VARIABLES[i].slot;
        if (self->run.missing[slot] && (unsigned)needs[slot] & request) {
            return refuse(self, request, "%s must be a finite number at t = %.10g s, where it is used",
                          VARIABLES[i].name, self->run.time);
        }
    }
    return STATUS_OK;
}

/* An event may read an input, or switch one on. */
static inline Status check_event_inputs(Instance *self) {
    return self->stale & INPUT_MISSING ? check_missing_inputs(self, NEEDED_FOR_RATES, 0.0) : STATUS_OK;
}

/* Switches are held only for an importer that will make an event where they change. */
static int is_held(const Instance *self, int i) {
    const Run *run = &self->run;
    if (run->phase == AT_EVENT) return 1;
    if (run->phase != CONTINUOUS_MODE || self->habits.requests >= IGNORED_REQUESTS) return 0;
    return self->habits.reads_indicators || (IS_TIMED[i] && run->time <= run->next_switch_time);
}

/* Lets the other switches follow the values for one evaluation. Reading must not change the run, so put_back_switches
 * then restores them from `held`. */
static void follow_switches(Instance *self, double *held) {
    double *v = self->run.v, values[N_SWITCHES + 1];
    int holds_all = 1;
    EACH_SWITCH(i) {
        held[i] = v[AT_SWITCHES + i];
        holds_all &= is_held(self, i);
    }
    if (holds_all) return;
    find_switches(v, v, v[AT_TIME], values);
    EACH_SWITCH(i) if (!is_held(self, i)) v[AT_SWITCHES + i] = values[i];
}

static void put_back_switches(Instance *self, const double *held) {
    EACH_SWITCH(i) self->run.v[AT_SWITCHES + i] = held[i];
}

#if N_STATES > 0

/* A state that the importer has set itself keeps that value. */
static void work_out_start(Instance *self) {
    double *v = self->run.v, *given = self->work.y;
    EACH_STATE(i) given[i] = v[i];
    model_start(v);
    EACH_STATE(i) if (self->run.start_notes[i] != 0.0) v[i] = given[i];
}

static void start_tangent(const Instance *self, double *dv) {
    model_start_tangent(self->run.v, dv);
    EACH_STATE(i) if (self->run.start_notes[i] != 0.0) dv[i] = 0.0;
}

/* The later call wins: a parameter that is about to move a state's start takes that state back from the importer. */
static void release_states(Instance *self, int slot, double value) {
    double *trial = self->scratch, *before = self->work.y;
    int any = 0;
    EACH_STATE(i) any |= self->run.start_notes[i] != 0.0;
    if (!any) return;
    memcpy(trial, self->run.v, sizeof self->run.v);
    model_start(trial);
    EACH_STATE(i) before[i] = trial[i];
    trial[slot] = value;
    model_start(trial);
    EACH_STATE(i) if (trial[i] != before[i]) self->run.start_notes[i] = 0.0;
}

static Status set_state(Instance *self, int i, double value) {
    if (!is_finite(value)) {
        const char *name = VARIABLES[STATE_REFERENCES[i]].name;
        self->stale |= STATES_REFUSED | STALE_OUTPUTS | STALE_DERIVATIVES;
        return refuse(self, MAY_DISCARD, "%s must be a finite number, not %g", name, value);
    }
    if (self->run.phase & AT_START) self->run.start_notes[i] = 1.0;
    self->run.v[i] = self->told.starts[i] = without_negative_culture(self, i, value);
    self->stale = (self->stale & ~(unsigned)STATES_REFUSED) | STALE_OUTPUTS | STALE_DERIVATIVES;
    return STATUS_OK;
}

#else

static void work_out_start(Instance *self) { model_start(self->run.v); }

static void start_tangent(const Instance *self, double *dv) { model_start_tangent(self->run.v, dv); }

static void release_states(Instance *self, int slot, double value) { (void)self, (void)slot, (void)value; }

static Status set_state(Instance *self, int i, double value) { return (void)self, (void)i, (void)value, STATUS_OK; }

#endif

/* Works out those of the parts in `request` that are stale. Start values come first, since the others read them. */
static GENERAL Status refresh(Instance *self, unsigned request) {
    double *v = self->run.v, held[N_SWITCHES + 1];
    const unsigned due = self->stale & (request | STALE_START), trial = request & MAY_DISCARD;
    Status status = STATUS_OK;
    if (!due) return STATUS_OK;
    if (self->stale & STATES_REFUSED && due & (STALE_OUTPUTS | STALE_DERIVATIVES)) {
        return refuse(self, trial, "the states last set were not finite");
    }
    if (due & STALE_RULES) {
        const char *broken = model_broken_rule(v);
        if (broken) return fail(self, "%s", broken);
    }
    if (due & STALE_START) work_out_start(self);
    follow_switches(self, held);
    if (due & STALE_OUTPUTS) model_outputs(v);
#if N_STATES > 0
    /* Every step checks the rules first, and so has its terms. */
    if (due & (STALE_RULES | STALE_DERIVATIVES) && self->stale & STALE_TERMS) {
        model_terms(v);
        self->stale &= ~(unsigned)STALE_TERMS;
    }
    if (due & STALE_DERIVATIVES) {
        forget_roots(&self->work);
        model_rates(v, v, v[AT_TIME], self->work.roots, self->work.rates);
        EACH_STATE(i) v[N_STATES + i] = self->work.rates[i] / TIME_UNIT;
    }
#endif
    put_back_switches(self, held);
    status = check_finite(self, v, trial);
    if (status == STATUS_OK && self->stale & INPUT_MISSING) status = check_missing_inputs(self, due | trial, 0.0);
    if (status == STATUS_OK) self->stale &= ~due;
    return status;
}

/* Settles the start values for good, and moves on to `phase`. */
static Status leave_start(Instance *self, Phase phase, unsigned request) {
    const Status status = refresh(self, request);
    if (status != STATUS_OK) return status;
#if N_STATES > 0
    EACH_STATE(i) self->run.start_notes[i] = 0.0;
#endif
    watch_cultures(self);
    self->run.phase = phase;
    return STATUS_OK;
}

#endif
