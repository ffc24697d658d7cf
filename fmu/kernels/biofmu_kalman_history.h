/* Late readings. A ring keeps the last SLOTS samples; a reading joins the sample at which it was drawn, and the filter
 * runs from there to the present again. Every index follows from the sample count, and none from the memory. */
#ifndef BIOFMU_KALMAN_HISTORY_H
#define BIOFMU_KALMAN_HISTORY_H

#include "biofmu_kalman_work.h"

#include "biofmu_evaluation.h"
#include "biofmu_instance.h"
#include "biofmu_kalman_correction.h"
#include "biofmu_kalman_prediction.h"

#if N_AGES > 0

static inline double *slot_of(Instance *self, int64_t sample) {
    return self->run.kernel + M_HISTORY + sample % SLOTS * SLOT_WORDS;
}

/* Copies the states and memories. */
static void copy_belief(const double *from, double *to) {
    for (int i = 0; i < N_VALUES; i++) {
        const Variable *variable = &VARIABLES[i];
        if (variable->role == STATE || variable->role == MEMORY) to[variable->slot] = from[variable->slot];
    }
}

static void keep_belief(const double *v, double *slot) {
    copy_belief(v, slot);
    for (int i = 0; i < N_SWITCHES + N_EVENTS; i++) slot[H_SWITCHES + i] = v[AT_SWITCHES + i];
}

static void recall_belief(const double *slot, double *v) {
    copy_belief(slot, v);
    for (int i = 0; i < N_SWITCHES + N_EVENTS; i++) v[AT_SWITCHES + i] = slot[H_SWITCHES + i];
}

static void recall_settings(const Run *run, const double *slot, double *v) {
    for (int i = 0; i < N_SETTINGS; i++) v[AT_SETTINGS[i]] = slot[AT_SETTINGS[i]];
    move_time(v, slot[H_TIME], clock_rounding(run));
    model_terms(v);
}

/* Closes the last sample's slot with the inputs' means, and opens this one's. */
static void open_slot(Instance *self) {
    Run *run = &self->run;
    double *means = run->kernel + M_MEANS, *slot = slot_of(self, run->samples);
    if (run->samples > 0 && means[N_DRIVERS] > 0.0) {
        for (int i = 0; i < N_DRIVERS; i++) slot_of(self, run->samples - 1)[H_MEANS + i] = means[i];
    }
    for (int i = 0; i <= N_DRIVERS; i++) means[i] = 0.0;
    keep_belief(run->v, slot);
    for (int i = 0; i < N_SETTINGS; i++) {
        slot[AT_SETTINGS[i]] = run->missing[AT_SETTINGS[i]] ? 0.0 : run->v[AT_SETTINGS[i]];
    }
    slot[H_TIME] = HAS_TIME ? run->v[AT_TIME] : 0.0;
    EACH_SENSOR(s) slot[H_SUMS + s] = slot[H_COUNTS + s] = 0.0;
    for (int i = 0; i < N_DRIVERS; i++) slot[H_MEANS + i] = slot[AT_DRIVERS[i]];
}

/* From a sample that has been taken to the next, where nothing has settled on the new settings yet. */
static Outcome replay_interval(Instance *self, const double *slot, const double *next_slot, Solver *solver) {
    double *v = self->kernel_work.copy;
    Workspace *work = &self->kernel_work.work;
    Stretch stretch = {v[V_samplePeriod] / TIME_UNIT, next_slot[H_TIME], clock_rounding(&self->run)};
    long budget = MAX_SOLVER_STEPS_PER_CALL;
    int last;
    Outcome outcome = HAS_EVENTS ? settle(v, self->scratch, &last) : SOLVED;
    for (int i = 0; i < N_DRIVERS; i++) v[AT_DRIVERS[i]] = slot[H_MEANS + i];
    if (!HAS_EVENTS) return integrate(v, v[V_samplePeriod], solver, work, &budget);
    if (!outcome.cause) outcome = settle(v, self->scratch, &last);
    for (long events = 0; !outcome.cause && stretch.left > 0.0; events++) {
        if (events == MAX_EVENTS_PER_CALL) return blame(work->watch.culprit, "comes too often for one sample");
        outcome = advance_to_event(v, self->scratch, &stretch, solver, work, &budget);
    }
    return outcome;
}

/* Runs the last samples again, and leaves the belief before the present one in its slot. Each late sensor's innovation
 * is taken at its reading's own sample. */
static GENERAL Status replay(Instance *self, int samples, const int *backs, double *innovations) {
    const Run *run = &self->run;
    double *v = begin_copy(self), *next = self->scratch;
    Solver solver = copy_solver(run);
    int last;
    recall_belief(slot_of(self, run->samples - samples), v);
    recall_settings(run, slot_of(self, run->samples - samples), v);
    for (int back = samples; back > 0; back--) {
        const int64_t sample = run->samples - back;
        double *slot = slot_of(self, sample), *next_slot = slot_of(self, sample + 1);
        correct(&self->kernel_work, v, slot + H_SUMS, slot + H_COUNTS);
        EACH_SENSOR(s) if (backs[s] == back) innovations[s] = v[AT_INNOVATIONS[s]];
        memcpy(next, v, sizeof run->v);
        model_sample(v, (double)sample * v[V_samplePeriod], next);
        if (check_finite(self, next, 0) != STATUS_OK) return STATUS_ERROR;
        memcpy(v, next, sizeof run->v);
        Outcome outcome = replay_interval(self, slot, next_slot, &solver);
        recall_settings(run, next_slot, v);
        if (HAS_EVENTS && !outcome.cause) outcome = settle(v, next, &last);
        if (outcome.cause) return report(self, outcome);
        keep_belief(v, next_slot);
    }
    return STATUS_OK;
}

/* Each sensor's reading on its scale, and how many samples back it belongs. */
static Status correct_with_history(Instance *self, const double *scaled, const int *backs) {
    double *v = self->run.v, *present = slot_of(self, self->run.samples), innovations[N_SENSORS] = {0};
    Follower *follower = &self->kernel_work.follower;
    int oldest = 0;
    open_slot(self);
    EACH_SENSOR(s) if (backs[s] != NONE) {
        double *slot = slot_of(self, self->run.samples - backs[s]);
        slot[H_SUMS + s] = maximum(-DBL_MAX, minimum(slot[H_SUMS + s] + scaled[s], DBL_MAX));
        slot[H_COUNTS + s] += 1.0;
        oldest = backs[s] > oldest ? backs[s] : oldest;
    }
    if (oldest > 0) {
        follower->means = NULL;
        const Status status = replay(self, oldest, backs, innovations);
        follower->means = self->run.kernel + M_MEANS;
        if (status != STATUS_OK) return status;
        recall_belief(present, v);
    }
    correct(&self->kernel_work, v, present + H_SUMS, present + H_COUNTS);
    EACH_SENSOR(s) if (backs[s] > 0) v[AT_INNOVATIONS[s]] = innovations[s];
    return STATUS_OK;
}

#endif

#endif
