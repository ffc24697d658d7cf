/* The predictive controller's samples. The Java twin is biofmu.library.controllers.PredictiveSampler.
 *
 * A sample always answers, with inputs within their limits, and never fails the run. Its parts, each on the one before:
 *   _work.h        the problem and all arrays, whose sizes are fixed at export
 *   _step.h        one solver step with its derivatives
 *   _prediction.h  one period of a plan
 *   _riccati.h     the least of a quadratic cost
 *   _subproblem.h  the same with limits
 *   _curvature.h   costates and second derivatives
 *   _search.h      the iterations, at most maxIterations
 *   _start.h       the first plan, from the last sample's
 * Each other loop runs over a size that is fixed at export, or to a constant limit in its header.
 */
#ifndef BIOFMU_PREDICTIVE_H
#define BIOFMU_PREDICTIVE_H

#include "biofmu_predictive_work.h"

#include "biofmu_instance.h"
#include "biofmu_predictive_start.h"

enum { ON_NO_NUMBER = ON_KERNEL, ON_OUT_OF_RANGE, ON_NO_PLAN, ON_OUT_OF_ITERATIONS, ON_STALL };

/* The order of the settings, of the reports, and of each state's and each input's traits. */
enum { S_ON, S_PERIOD, S_MOVE_WEIGHT, S_ITERATIONS, S_LONGEST_STEP };
enum { R_COST, R_CONVERGED, R_ITERATIONS };
enum { TRAIT_NOMINAL, TRAIT_MIN, TRAIT_MAX, TRAIT_FLOOR = 3, TRAIT_IDLE = 3, TRAITS = 4 };

/* The top of the range of maxIterations. */
#define MOST_ITERATIONS 10000.0

/* In nominals: the least size that the solver resolves, and how far a state may be out of its range unremarked. */
#define LEAST_FLOOR 1e-6
#define RANGE_SLACK 1e-3

static inline double due_time(const Run *run) {
    return run->start_time + (double)run->samples * run->v[V_samplePeriod];
}

static void read_inputs_traits(Problem *problem) {
    double all[N_MOVE_TRAITS];
    kernel_move_traits(problem->v, all);
    EACH_MOVE(a) {
        const double *traits = all + TRAITS * a, per_nominal = 1.0 / traits[TRAIT_NOMINAL];
        problem->nominals[N_PREDICTED + a] = traits[TRAIT_NOMINAL];
        problem->per_nominal[N_PREDICTED + a] = per_nominal;
        problem->least[a] = traits[TRAIT_MIN];
        problem->most[a] = maximum(traits[TRAIT_MIN], traits[TRAIT_MAX]);
        problem->idle[a] = clamp(traits[TRAIT_IDLE], problem->least[a], problem->most[a]);
        const Limits limits = {problem->least[a] * per_nominal, problem->most[a] * per_nominal, 0.0, 0.0};
        problem->limits[a] = limits;
    }
}

/* A state outside its range, such as a noisy reading below 0, is taken to be at the end of it. */
static void read_states(Instance *self) {
    KernelWork *work = &self->kernel_work;
    Problem *problem = &work->problem;
    kernel_state_traits(problem->v, work->state_traits);
    kernel_starts(problem->v, problem->start);
    EACH_PREDICTED(i) {
        const double *traits = work->state_traits + TRAITS * i, given = problem->start[i];
        const double taken = clamp(given, traits[TRAIT_MIN], traits[TRAIT_MAX]);
        problem->nominals[i] = traits[TRAIT_NOMINAL];
        problem->per_nominal[i] = 1.0 / traits[TRAIT_NOMINAL];
        problem->floors[i] = maximum(traits[TRAIT_FLOOR], LEAST_FLOOR * traits[TRAIT_NOMINAL]);
        problem->is_amount[i] = traits[TRAIT_MIN] == 0.0;
        problem->start[i] = taken * problem->per_nominal[i];
        if (fabs(given - taken) > RANGE_SLACK * traits[TRAIT_NOMINAL]) {
            warn(self, ON_OUT_OF_RANGE, "at t = %.10g s, %s = %.10g is outside the range of that state, so the "
                 "prediction starts from %.10g", due_time(&self->run), name_at(AT_PREDICTED[i]), given, taken);
        }
    }
}

static void read_problem(Instance *self, const double *settings) {
    Problem *problem = &self->kernel_work.problem;
    double traits[N_JUDGED_TRAITS];
    problem->period = settings[S_PERIOD] / TIME_UNIT;
    problem->now = (double)self->run.samples * settings[S_PERIOD] / TIME_UNIT;
    problem->longest_step = settings[S_LONGEST_STEP];
    problem->move_weight = settings[S_MOVE_WEIGHT];
    kernel_steady(problem->v, problem->steady);
    kernel_judged_traits(problem->v, traits);
    memcpy(problem->limits + N_MOVES, traits, sizeof traits);
    read_states(self);
}

static int has_numbers(Instance *self) {
    for (int i = 0; i < N_READ && self->stale & INPUT_MISSING; i++) {
        if (!self->run.missing[AT_READ[i]]) continue;
        warn(self, ON_NO_NUMBER, "at t = %.10g s, %s is not a finite number, so the last output holds",
             due_time(&self->run), name_at(AT_READ[i]));
        return 0;
    }
    return 1;
}

/* Leaves the outputs as they are if there is no plan. */
static void plan_and_act(Instance *self, const double *settings) {
    KernelWork *work = &self->kernel_work;
    double *v = self->run.v;
    int iterations;
    read_problem(self, settings);
    if (!find_first_plan(work)) {
        warn(self, ON_NO_PLAN, "at t = %.10g s, the model cannot be predicted over the horizon with any input that was "
             "tried, so the last output holds: it has no value, runs away or needs too many steps",
             due_time(&self->run));
        return;
    }
    const Verdict verdict = improve_plan(work, minimum(settings[S_ITERATIONS], MOST_ITERATIONS), &iterations);
    remember_plan(work, verdict);
    EACH_MOVE(a) v[AT_MOVES[a]] = in_own_unit(&work->problem, a, work->plan->periods[0].values[a]);
    v[AT_REPORTS[R_COST]] = work->plan->cost;
    v[AT_REPORTS[R_CONVERGED]] = verdict == OPTIMAL;
    v[AT_REPORTS[R_ITERATIONS]] = iterations;
    if (verdict == OUT_OF_ITERATIONS) {
        warn(self, ON_OUT_OF_ITERATIONS, "at t = %.10g s, the plan is not optimal after maxIterations = %d, so the "
             "best so far is put out", due_time(&self->run), iterations);
    } else if (verdict == STALLED) {
        warn(self, ON_STALL, "at t = %.10g s, the search found no better plan, though this one is not shown to be "
             "optimal: the model may have a corner there, or no value nearby", due_time(&self->run));
    }
}

static Status kernel_sample(Instance *self) {
    KernelWork *work = &self->kernel_work;
    Problem *problem = &work->problem;
    double *v = self->run.v, *kept = self->run.kernel, settings[N_SETTINGS];
    kernel_settings(v, settings);
    problem->v = v;
    read_inputs_traits(problem);
    const int is_on = ((double)self->run.samples + 0.5) * settings[S_PERIOD] >= settings[S_ON];
    if (is_on) memcpy(&work->memory, kept, sizeof work->memory);
    else memset(&work->memory, 0, sizeof work->memory);
    EACH_MOVE(a) {
        const double last = work->memory.has_acted != 0.0 ? v[AT_MOVES[a]] : problem->idle[a];
        problem->start[N_PREDICTED + a] = last * problem->per_nominal[N_PREDICTED + a];
        v[AT_MOVES[a]] = clamp(last, problem->least[a], problem->most[a]);
    }
    v[AT_REPORTS[R_CONVERGED]] = v[AT_REPORTS[R_ITERATIONS]] = 0.0;
    if (!is_on) v[AT_REPORTS[R_COST]] = 0.0;
    else if (has_numbers(self)) plan_and_act(self, settings);
    work->memory.has_acted = is_on;
    memcpy(kept, &work->memory, sizeof work->memory);
    /* A saved state holds only finite numbers. */
    for (int i = 0; i < KERNEL_WORDS; i++) kept[i] = is_finite(kept[i]) ? kept[i] : 0.0;
    return STATUS_OK;
}

#endif
