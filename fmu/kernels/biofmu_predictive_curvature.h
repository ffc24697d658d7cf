/* The costates of a plan, and the second derivatives that the linearized reactor misses. A reward has no others.
 *
 * Each period has its own block of them, which learns from how its derivatives change between two plans. So they cost
 * no further prediction, and Riccati's recursion keeps its form. */
#ifndef BIOFMU_PREDICTIVE_CURVATURE_H
#define BIOFMU_PREDICTIVE_CURVATURE_H

#include "biofmu_predictive_subproblem.h"

/* Shorter changes, in nominals, show only rounding, or only that the solver's steps have changed. */
#define LEAST_CHANGE 1e-9
#define LEAST_CHANGE_OF_MESH 1e-4

/* At which the two updates of update_curvature have even weights. */
#define EVEN_SQUARED_COSINE 1e-3

/* Smaller forces are measured absolutely. */
#define FORCE_FLOOR 0.1

/* The forces on each input cancel at an optimum, or else press it against a limit. */
typedef struct {
    double residual; /* the most that is left, as a share of those forces */
    double blur;     /* by how much the solver's errors may move the cost */
} Balance;

/* The derivatives of the cost from this period on by its end. */
static inline void end_gradient(const Period *period, const Local *local, double *restrict by_end) {
    memcpy(by_end, local->costates, sizeof local->costates);
    EACH_JUDGED(j) subtract_row(by_end, -local->forces[j], period->slopes[j - N_MOVES]);
}

/* Carries the subproblem's forces back through the plan. Neither curvature nor damping enters, so the balance is that
 * of the true problem. Later inputs answer by their gains, or an unstable reactor would amplify the rounding. */
static Balance find_costates(KernelWork *work) {
    const double stiffness = 2.0 * work->problem.move_weight;
    double costates[WIDTH] = {0.0}, by_end[WIDTH], pulls[N_MOVES];
    Balance balance = {0.0, 0.0};
    EACH_PERIOD_BACK(k) {
        const Period *period = &work->plan->periods[k];
        Local *local = &work->locals[k];
        memcpy(local->costates, costates, sizeof costates);
        end_gradient(period, local, by_end);
        pull_back(period, by_end, costates);
        EACH_PREDICTED(i) balance.blur += STEP_TOLERANCE * fabs(by_end[i] * period->start[i]);
        EACH_MOVE(a) {
            const int at = N_PREDICTED + a;
            const double spring = stiffness * (last_move(period, a) + local->changes[a] - local->start_changes[at]);
            double size = FORCE_FLOOR + fabs(spring) + fabs(by_end[at]);
            EACH_PREDICTED(i) size += fabs(by_end[i] * period->transition[i][at]);
            pulls[a] = costates[at] + spring;
            costates[at] = -spring;
            const double side = work->memory.lessons[k].sides[a], left = side == 0.0 ? fabs(pulls[a]) : side * pulls[a];
            if (!is_pinned(&work->problem.limits[a])) balance.residual = maximum(balance.residual, left / size);
        }
        EACH_MOVE(a) subtract_row(costates, -pulls[a], local->gains[a]);
    }
    return balance;
}

static void forget_curvature(KernelWork *work) {
    EACH_PERIOD(k) memset(work->memory.lessons[k].curvature, 0, sizeof work->memory.lessons[k].curvature);
}

/* The curvature is proportional to the costates, which vanish as a set point is reached. */
static inline void fade_curvature(Lesson *lesson, double costate_size) {
    if (costate_size < lesson->costate_size) {
        const double factor = costate_size / lesson->costate_size;
        ACROSS(r) ACROSS(c) lesson->curvature[r][c] *= factor;
    }
    lesson->costate_size = costate_size;
}

/* Adds what turns the change into the miss: the symmetric rank-one update where the two point alike, and Powell's
 * where they are at right angles, since the first would then be huge. Any mix of them explains the change. */
static inline void update_curvature(Lesson *lesson, const double *change, const double *miss) {
    const double along = dot(miss, change), per_square = 1.0 / dot(change, change), misses = dot(miss, miss);
    if (!(misses > 0.0)) return;
    const double blend = 1.0 / (along * along * per_square + EVEN_SQUARED_COSINE * misses);
    const double by_miss = blend * along * per_square, by_both = blend * EVEN_SQUARED_COSINE * misses * per_square;
    const double by_change = -by_both * along * per_square;
    ACROSS(r) ACROSS(c) {
        lesson->curvature[r][c] += by_miss * (miss[r] * miss[c]) + by_change * (change[r] * change[c]) +
                                   by_both * (miss[r] * change[c] + change[r] * miss[c]);
    }
}

/* Makes each block explain the change from the plan to the trial. */
static void learn_curvature(KernelWork *work) {
    double by_end[WIDTH], before[WIDTH], miss[WIDTH], change[WIDTH];
    EACH_PERIOD(k) {
        const Period *old = &work->plan->periods[k], *next = &work->trial->periods[k];
        Lesson *lesson = &work->memory.lessons[k];
        end_gradient(old, &work->locals[k], by_end);
        pull_back(old, by_end, before);
        end_gradient(next, &work->locals[k], by_end);
        pull_back(next, by_end, miss);
        fade_curvature(lesson, sqrt(dot(by_end, by_end)));
        EACH_PREDICTED(i) change[i] = next->start[i] - old->start[i];
        EACH_MOVE(a) change[N_PREDICTED + a] = next->values[a] - old->values[a];
        ACROSS(r) miss[r] -= before[r] + dot(lesson->curvature[r], change);
        const double least = old->mesh == next->mesh ? LEAST_CHANGE : LEAST_CHANGE_OF_MESH;
        if (dot(change, change) > least * least) update_curvature(lesson, change, miss);
    }
}

#endif
