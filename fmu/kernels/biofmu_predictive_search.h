/* Improves a plan until it is optimal: sequential quadratic programming with a line search.
 *
 * A trial follows the subproblem's gains wherever the reactor departs from its linearization. That keeps an unstable
 * reactor on course, and a kept variable at its limit. */
#ifndef BIOFMU_PREDICTIVE_SEARCH_H
#define BIOFMU_PREDICTIVE_SEARCH_H

#include "biofmu_predictive_curvature.h"

enum { MOST_SUBPROBLEMS = 13, CURVED_SUBPROBLEMS = 10, MOST_TRIALS = 8, MOST_FAILED_SEARCHES = 4, MOST_SHIFTS = 6 };

/* A plan is optimal if the forces cancel to the first share, and no input would change by more than the second. */
#define BALANCE_TOLERANCE 1e-6
#define CHANGE_TOLERANCE 2e-7

/* The most that a trial changes an input, in the terms of longest_change. */
#define LONGEST_CHANGE 2.0

/* The least damping gives a definite answer where an input has no effect. */
#define LEAST_DAMPING 1e-10

/* An optimum may lie just where the solver's steps change, and trials then go to and fro. A stricter solver moves that
 * place. */
#define MOST_STRICTNESS 64.0

typedef enum { OPTIMAL, OUT_OF_ITERATIONS, STALLED } Verdict;

/* The subproblem's changes, summed up. */
typedef struct {
    double gain, longest;
    Balance balance;
} Proposal;

/* In nominals, or relative to an input that is larger than its nominal. */
static double longest_change(const KernelWork *work) {
    double longest = 0.0;
    EACH_PERIOD(k) EACH_MOVE(a) {
        const double change = work->locals[k].changes[a], size = fabs(work->plan->periods[k].values[a]);
        longest = maximum(longest, fabs(change) / maximum(size, 1.0));
    }
    return longest;
}

static void read_sides(KernelWork *work) {
    EACH_PERIOD(k) EACH_LIMITED(j) {
        work->memory.lessons[k].sides[j] = side_of(&work->problem.limits[j], work->plan->periods[k].values[j]);
    }
}

static void raise_damping(KernelWork *work) {
    work->damping = maximum(4.0 * work->damping, 1e-5 * (1e-3 + fabs(work->plan->cost) / N_PERIODS));
}

/* Where the learnt curvature leaves no least cost, it is damped, and then left out. Inputs at a limit are damped
 * most, which costs no speed for as long as they stay there. */
static int propose(KernelWork *work, Proposal *proposal) {
    const double damping = work->damping;
    for (int tries = 0; tries < MOST_SUBPROBLEMS; tries++) {
        work->is_curved = tries < CURVED_SUBPROBLEMS;
        if (tries == CURVED_SUBPROBLEMS) work->damping = damping;
        work->held_damping = work->is_curved ? 100.0 * (work->damping - LEAST_DAMPING) : 0.0;
        if (solve_subproblem(work)) {
            proposal->longest = longest_change(work);
            proposal->gain = expected_gain(work, 1.0);
            proposal->balance = find_costates(work);
            /* A least cost that lies beyond a ridge is of no use to the line search. */
            const int is_downhill = proposal->gain > 0.0 && expected_gain(work, 0.01) > 1e-3 * proposal->gain;
            if (is_downhill || proposal->longest <= CHANGE_TOLERANCE) return 1;
        }
        raise_damping(work);
        read_sides(work);
    }
    return 0;
}

/* Where the cost is flat to its last digit, the inputs are as good as any others. */
static int is_optimal(const KernelWork *work, const Proposal *proposal) {
    return proposal->balance.residual <= BALANCE_TOLERANCE &&
           (proposal->longest <= CHANGE_TOLERANCE || proposal->gain <= 0.1 * DBL_EPSILON * fabs(work->plan->cost));
}

/* Predicts the plan with this share of the changes. */
static int try_share(KernelWork *work, double share) {
    double inputs[N_MOVES], departure[WIDTH];
    begin_prediction(work);
    EACH_PERIOD(k) {
        const Period *period = &work->plan->periods[k];
        const Local *local = &work->locals[k];
        ACROSS(c) departure[c] = work->trial->periods[k].start[c] - period->start[c] - share * local->start_changes[c];
        EACH_MOVE(a) {
            const double side = work->memory.lessons[k].sides[a];
            inputs[a] = period->values[a] + share * local->changes[a];
            if (side == 0.0) inputs[a] += dot(local->gains[a], departure);
            else if (share == 1.0) inputs[a] = limit_at(&work->problem.limits[a], side);
        }
        if (!predict_period(work, k, inputs)) return 0;
    }
    return 1;
}

static int has_new_mesh(const KernelWork *work) {
    EACH_PERIOD(k) if (work->trial->periods[k].mesh != work->plan->periods[k].mesh) return 1;
    return 0;
}

/* Returns the share of the changes with which the trial is better than the plan, or 0. Where the solver's errors hide
 * the gain, the derivatives still show the way, and a trial need only be no worse than those errors. */
static double search_line(KernelWork *work, const Proposal *proposal) {
    const double rounding = 100.0 * DBL_EPSILON * fabs(work->plan->cost), errors = proposal->balance.blur;
    double share = minimum(1.0, LONGEST_CHANGE / proposal->longest);
    for (int trials = 0; trials < MOST_TRIALS; trials++) {
        const double expected = share * proposal->gain;
        const int has_trial = try_share(work, share);
        const double gain = has_trial ? work->plan->cost - work->trial->cost : -DBL_MAX;
        const double blur = rounding + (has_trial && has_new_mesh(work) ? errors : STAGE_TOLERANCE * errors);
        if (has_trial && gain >= (proposal->gain <= blur ? -blur : 0.01 * expected)) return share;
        share *= clamp(expected / (2.0 * expected - gain), 0.2, 0.5);
    }
    return 0.0;
}

/* Whether no judged value answers to this input at all, as to the cube of a stirrer's speed at 0. */
static int is_inert(const KernelWork *work, int a) {
    double slopes[WIDTH];
    EACH_PERIOD(k) EACH_JUDGED(j) {
        pull_back(&work->plan->periods[k], work->plan->periods[k].slopes[j - N_MOVES], slopes);
        if (slopes[N_PREDICTED + a] != 0.0) return 0;
    }
    return 1;
}

/* Derivatives would never move such inputs, so they are shifted up and down by 1, 1/4 and 1/16 of their nominals.
 * Returns whether that has left a better trial. */
static int probe_inert_inputs(KernelWork *work, const Proposal *proposal) {
    const double blur = proposal->balance.blur + STEP_TOLERANCE * fabs(work->plan->cost);
    double shifted[N_MOVES], inputs[N_MOVES], shift = 1.0;
    int count = 0;
    EACH_MOVE(a) count += (int)(shifted[a] = !is_pinned(&work->problem.limits[a]) && is_inert(work, a));
    for (int probe = 0; probe < MOST_SHIFTS && count > 0; probe++) {
        int has_trial = 1;
        begin_prediction(work);
        for (int k = 0; k < N_PERIODS && has_trial; k++) {
            EACH_MOVE(a) inputs[a] = work->plan->periods[k].values[a] + shift * shifted[a];
            has_trial = predict_period(work, k, inputs);
        }
        if (has_trial && work->trial->cost < work->plan->cost - blur) return 1;
        shift *= shift > 0.0 ? -1.0 : -0.25;
    }
    return 0;
}

/* An iteration is one proposal and one search along it. Within the solver's errors, the plan is the best so far. */
static Verdict improve_plan(KernelWork *work, double most_iterations, int *iterations) {
    Proposal proposal;
    int failures = 0, new_meshes = 0;
    work->damping = LEAST_DAMPING;
    for (*iterations = 0;; ++*iterations) {
        const int has_proposal = propose(work, &proposal);
        const int is_stationary = has_proposal && is_optimal(work, &proposal);
        if (is_stationary && !probe_inert_inputs(work, &proposal)) return OPTIMAL;
        if (!(*iterations < most_iterations)) return has_proposal ? OUT_OF_ITERATIONS : STALLED;
        if (is_stationary) {
            adopt_trial(work);
            forget_curvature(work);
            read_sides(work);
            continue;
        }
        const double share = has_proposal ? search_line(work, &proposal) : 0.0;
        if (share > 0.0) {
            if (proposal.gain <= proposal.balance.blur && has_new_mesh(work) && ++new_meshes % 2 == 0) {
                work->stepper.strictness = minimum(2.0 * work->stepper.strictness, MOST_STRICTNESS);
            }
            learn_curvature(work);
            adopt_trial(work);
            failures = 0;
            if (share == 1.0) work->damping = maximum(0.1 * work->damping, LEAST_DAMPING);
        } else {
            if (++failures == MOST_FAILED_SEARCHES) return STALLED;
            forget_curvature(work);
            raise_damping(work);
            work->damping *= 100.0;
        }
    }
}

#endif
