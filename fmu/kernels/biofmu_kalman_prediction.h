/* Carries the covariance along the estimate's path. In co-simulation it follows the solver's steps. In Model Exchange
 * the importer has the path, and goes back and forth on it, so each event solves a copy from the event before. */
#ifndef BIOFMU_KALMAN_PREDICTION_H
#define BIOFMU_KALMAN_PREDICTION_H

#include "biofmu_kalman_work.h"

#include "biofmu_instance.h"

/* The copy meets a bound a little before or after the importer does. */
#define SAME_CROSSING 1e-6
#define EXCHANGE_TOLERANCE 1e-10
enum { MAX_COPY_CROSSINGS = 1000 };

static Outcome covariance_outcome(const Follower *follower, const char *cause) {
    return cause ? failure(cause, follower->covariance->worst) : SOLVED;
}

static void follow_begin(Follower *follower, const double *v, double tolerance) {
    load_covariance(v, follower->p);
    kernel_process_noise(v, follower->noise);
    covariance_begin(follower->covariance, follower->p, follower->noise, tolerance);
}

static Outcome follow_step(Follower *follower, const double *v, const double *x, double h, const Workspace *stiff) {
    double *means = follower->means;
    if (N_DRIVERS > 0 && means && h > 0.0) {
        means[N_DRIVERS] = minimum(maximum(means[N_DRIVERS], 0.0) + h, DBL_MAX);
        const double share = h / means[N_DRIVERS];
        for (int i = 0; i < N_DRIVERS; i++) means[i] += share * v[AT_DRIVERS[i]] - share * means[i];
    }
    return covariance_outcome(follower, covariance_follow(follower->covariance, v, v, x, v[AT_TIME], h, stiff));
}

static Outcome follow_end(Follower *follower, double *v) {
    const char *cause = covariance_end(follower->covariance, v);
    if (!cause) store_covariance(follower->p, v);
    return covariance_outcome(follower, cause);
}

static void kernel_reset(Instance *self) {
    KernelWork *own = &self->kernel_work;
    char *room = (char *)own->follower.room;
    own->follower.covariance = (void *)(room + (CACHE_LINE - (uintptr_t)room % CACHE_LINE) % CACHE_LINE);
    covariance_prepare(own->follower.covariance);
    own->follower.means = self->run.kernel + M_MEANS;
    own->work.follower = &own->follower;
    self->work.follower = self->run.interface_type == CO_SIMULATION ? &own->follower : NULL;
}

/* The instance's values, for a run beside its own. Model Exchange has no use for fixedStep. */
static double *begin_copy(Instance *self) {
    double *copy = self->kernel_work.copy;
    memcpy(copy, self->run.v, sizeof self->run.v);
    if (self->run.interface_type == MODEL_EXCHANGE) copy[V_fixedStep] = 0.0;
    forget_stops(&self->kernel_work.work.watch);
    return copy;
}

/* Model Exchange importers seldom name their tolerance, which may be far below the default. */
static Solver copy_solver(const Run *run) {
    Solver solver = run->solver;
    if (run->interface_type == MODEL_EXCHANGE) solver.tolerance = minimum(solver.tolerance, EXCHANGE_TOLERANCE);
    return solver;
}

static void kernel_anchor(Instance *self) {
    double *memory = self->run.kernel;
    const double *v = self->run.v;
    memory[M_ANCHORED] = 1.0;
    memory[M_ANCHOR_TIME] = memory[M_PROBE_TIME] = self->run.time;
    EACH_STATE(i) memory[M_ANCHOR_STATES + i] = v[i];
    for (int i = 0; i < N_INPUTS; i++) memory[M_ANCHOR_INPUTS + i] = memory[M_PROBE_INPUTS + i] = v[AT_INPUTS[i]];
}

/* Keeps the inputs that the importer had nearest to halfway to the next sample. */
static void kernel_leave_time(Instance *self) {
    const Run *run = &self->run;
    double *memory = self->run.kernel;
    if (memory[M_ANCHORED] == 0.0) kernel_anchor(self);
    const double middle = 0.5 * (memory[M_ANCHOR_TIME] + run->start_time +
                                 (double)run->samples * run->v[V_samplePeriod]);
    if (run->time == memory[M_ANCHOR_TIME] && memory[M_PROBE_TIME] == run->time) {
        for (int i = 0; i < N_INPUTS; i++) memory[M_ANCHOR_INPUTS + i] = run->v[AT_INPUTS[i]];
    } else if (run->time > memory[M_ANCHOR_TIME] && fabs(run->time - middle) < fabs(memory[M_PROBE_TIME] - middle)) {
        memory[M_PROBE_TIME] = run->time;
        for (int i = 0; i < N_INPUTS; i++) memory[M_PROBE_INPUTS + i] = run->v[AT_INPUTS[i]];
    }
}

/* No event acts on the copy: those that the importer made are all behind it. */
static Outcome solve_copy(Instance *self, double *copy, double seconds, Solver *solver) {
    Workspace *work = &self->kernel_work.work;
    double left = seconds, values[N_SWITCHES + 1];
    long budget = MAX_SOLVER_STEPS_PER_CALL;
    for (int crossings = 0; left > SAME_CROSSING * seconds; crossings++) {
        if (crossings == MAX_COPY_CROSSINGS) return failure("its covariance needs events that were not made", 0);
        work->watch.has_crossed = 0;
        const Outcome outcome = integrate(copy, left, solver, work, &budget);
        if (outcome.cause || !work->watch.has_crossed) return outcome;
        left -= work->watch.covered * TIME_UNIT;
        find_switches(copy, copy, copy[AT_TIME], values);
        EACH_WATCHED(i) copy[AT_SWITCHES + i] = values[i];
    }
    return SOLVED;
}

static Status kernel_catch_up(Instance *self) {
    Run *run = &self->run;
    const double *memory = run->kernel, from = memory[M_ANCHOR_TIME], seconds = minimum(run->time - from, DBL_MAX);
    if (memory[M_ANCHORED] != 0.0 && seconds > 0.0) {
        /* A point at this event or beyond may have the inputs from after a jump. */
        const double share = (memory[M_PROBE_TIME] - from) / seconds;
        const double *inputs = memory + (share > 0.0 && share < 1.0 - SAME_CROSSING ? M_PROBE_INPUTS : M_ANCHOR_INPUTS);
        double *copy = begin_copy(self);
        EACH_STATE(i) copy[i] = memory[M_ANCHOR_STATES + i];
        for (int i = 0; i < N_INPUTS; i++) copy[AT_INPUTS[i]] = inputs[i];
        move_time(copy, model_time(run, from), clock_rounding(run));
        model_terms(copy);
        Solver solver = copy_solver(run);
        const Outcome outcome = solve_copy(self, copy, seconds, &solver);
        if (outcome.cause) return report(self, outcome);
        solver.tolerance = run->solver.tolerance;
        run->solver = solver;
        for (int i = 0; i < N_COVARIANCES; i++) run->v[AT_COVARIANCES[i]] = copy[AT_COVARIANCES[i]];
    }
    kernel_anchor(self);
    return STATUS_OK;
}

#endif
