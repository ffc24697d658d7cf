/* The sample clock. Sample k is due at start time + k samplePeriod, and is counted, so none slips or doubles. */
#ifndef BIOFMU_SAMPLING_H
#define BIOFMU_SAMPLING_H

#include "biofmu_evaluation.h"
#include "biofmu_instance.h"

/* How far apart two times may be and still mean the same instant. A master that sums its steps drifts by up to one
 * rounding per step. */
static inline double time_slack(const Run *run, double step, double shortest) {
    const double steps = fabs(run->time - run->start_time) / step + 4.0;
    const double drift = steps * DBL_EPSILON * maximum(fabs(run->time), fabs(run->start_time));
    return minimum(1e-3 * shortest + drift, 0.25 * shortest);
}

#if IS_SAMPLED

static inline double time_to_sample(const Run *run) {
    return (double)run->samples * run->v[V_samplePeriod] - (run->time - run->start_time);
}

static double next_sample_time(const Run *run) {
    return minimum(run->start_time + (double)run->samples * run->v[V_samplePeriod], DBL_MAX);
}

/* An importer is told the exact instant, so only its rounding can bring it early: FMPy joins times within 1e-9 of
 * their size, and a clock may have single precision. */
static int is_sample_due(const Run *run) {
    const double period = run->v[V_samplePeriod], ahead = time_to_sample(run);
    if (ahead <= 0.0 || ahead > 0.25 * period) return ahead <= 0.0;
    const double due = next_sample_time(run);
    const int is_rounded = fabs(due) <= FLT_MAX && (double)(float)due == run->time;
    const double slack = is_rounded ? period : 1.01e-9 * maximum(fabs(due), period);
    return ahead <= minimum(slack, time_slack(run, period, period));
}

static Status announce_sample(Instance *self, EventResult *info) {
    info->next_time = next_sample_time(&self->run);
    info->has_next_time = 1;
    if (info->next_time > self->run.time) return STATUS_OK;
    return fail(self, "samplePeriod = %.10g s is too short to move t = %.10g s forward", self->run.v[V_samplePeriod],
                self->run.time);
}

static Status check_sample_count(Instance *self, double ahead) {
    const double period = self->run.v[V_samplePeriod];
    if (ahead - time_to_sample(&self->run) <= MAX_SAMPLES_PER_CALL * period) return STATUS_OK;
    return fail(self, "samplePeriod = %.10g s puts more than %.0f samples into one step", period, MAX_SAMPLES_PER_CALL);
}

static Status take_sample(Instance *self) {
    Run *run = &self->run;
    double *next = self->scratch;
    const double sample_time = (double)run->samples * run->v[V_samplePeriod];
    if (self->stale & INPUT_MISSING && check_missing_inputs(self, NEEDED_FOR_SAMPLE, sample_time) != STATUS_OK) {
        return STATUS_ERROR;
    }
#if HAS_KERNEL
    if (kernel_sample(self) != STATUS_OK) return STATUS_ERROR;
#endif
    memcpy(next, run->v, sizeof run->v);
    model_sample(run->v, sample_time, next);
    if (check_finite(self, next, 0) != STATUS_OK) return STATUS_ERROR;
    memcpy(run->v, next, sizeof run->v);
    run->samples++;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    return STATUS_OK;
}

#endif

#endif
