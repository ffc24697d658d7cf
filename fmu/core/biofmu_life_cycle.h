/* The beginning and the end of a run. */
#ifndef BIOFMU_LIFE_CYCLE_H
#define BIOFMU_LIFE_CYCLE_H

#include "biofmu_cultures.h"
#include "biofmu_evaluation.h"
#include "biofmu_exchange.h"
#include "biofmu_instance.h"

static void reset(Instance *self) {
    reset_run(&self->run, self->run.interface_type);
    mark_all_stale(self);
    kernel_reset(self);
    forget_importer(self);
    memset(&self->habits, 0, sizeof self->habits);
    forget_events(self);
    memset(self->warned, 0, sizeof self->warned);
    self->stop_time = DBL_MAX;
}

/* `self` comes in as zeros. */
static void instantiate(Instance *self, Interface interface_type, Logger *logger, int warnings_on) {
    self->log = logger;
    self->warnings_on = warnings_on;
    self->run.interface_type = interface_type;
    reset(self);
}

/* Without this, the run starts at 0 and has no stop time. */
static Status set_up(Instance *self, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
    if (has_tolerance && !(tolerance >= 0.0 && is_finite(tolerance))) {
        return fail(self, "the tolerance must be a positive number, not %g", tolerance);
    }
    if (!is_finite(start)) return fail(self, "the start time must be a finite number, not %g", start);
    if (has_stop && !(stop >= start)) {
        return fail(self, "the stop time %g s is before the start time %g s", stop, start);
    }
    /* Some importers declare a tolerance of 0 when the user gave none. */
    self->run.solver.tolerance = has_tolerance && tolerance > 0.0
                                     ? minimum(maximum(tolerance, MIN_TOLERANCE), MAX_TOLERANCE) : DEFAULT_TOLERANCE;
    self->run.start_time = self->run.time = start;
    show_time(&self->run);
    self->stop_time = has_stop ? minimum(stop, DBL_MAX) : DBL_MAX;
    if (self->run.phase == INSTANTIATED) self->run.phase = SET_UP;
    return STATUS_OK;
}

static void enter_initialization(Instance *self) {
    self->run.phase = INITIALIZING;
    self->stale |= STALE_START | STALE_OUTPUTS | STALE_DERIVATIVES;
}

static Status exit_initialization(Instance *self) {
    if (refresh(self, STALE_RULES | STALE_OUTPUTS) != STATUS_OK) return STATUS_ERROR;
    self->run.phase = self->run.interface_type == CO_SIMULATION ? BEFORE_STEP : UNSTARTED;
    return STATUS_OK;
}

/* Importers also do this after an error, which then stands. */
static Status terminate_run(Instance *self) {
    if (self->run.phase & EXCHANGING) {
        check_cultures(self);
        check_skipped_samples(self);
        check_missed_events(self);
    }
    return self->run.phase == FAILED ? STATUS_OK : leave_start(self, TERMINATED, 0);
}

#endif
