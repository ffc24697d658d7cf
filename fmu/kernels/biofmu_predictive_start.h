/* The plan that a sample begins with, and what it leaves for the next. */
#ifndef BIOFMU_PREDICTIVE_START_H
#define BIOFMU_PREDICTIVE_START_H

#include "biofmu_predictive_search.h"

/* Gains that change an input by more than this many nominals are not taken on trust. */
#define TRUSTED_FEEDBACK 0.3

/* Keeps the regulator from extremes where moves cost nothing. */
#define REGULATOR_DAMPING 0.01

enum { OTHER_CHOICES = 4 };

static inline const Lesson *lesson_for(const KernelWork *work, int k, int shift) {
    return &work->memory.lessons[k + shift < N_PERIODS ? k + shift : N_PERIODS - 1];
}

/* What the last plan's gains add to its input, for a period that now has this start. */
static inline double feedback(const Lesson *lesson, int a, const double *start) {
    double sum = 0.0;
    ACROSS(c) sum += lesson->gains[a][c] * (start[c] - lesson->start[c]);
    return sum;
}

/* Predicts the last plan, with its gains if there is a place for the most that they add. */
static int try_last_plan(KernelWork *work, int shift, double *most_feedback) {
    double inputs[N_MOVES];
    begin_prediction(work);
    EACH_PERIOD(k) {
        const Lesson *lesson = lesson_for(work, k, shift);
        EACH_MOVE(a) {
            const double added = most_feedback ? feedback(lesson, a, work->trial->periods[k].start) : 0.0;
            if (most_feedback) *most_feedback = maximum(*most_feedback, fabs(added));
            inputs[a] = lesson->inputs[a] + added;
        }
        if (!predict_period(work, k, inputs)) return 0;
    }
    return 1;
}

/* The last plan is shifted by a period, unless plans have come to stand still. They do near a steady state, where each
 * ends with the same moves, which pay only because the horizon ends. */
static int resume_plan(KernelWork *work) {
    const int shift = work->memory.is_standing == 0.0;
    double most_feedback = 0.0;
    const int is_steered = try_last_plan(work, shift, &most_feedback);
    if (is_steered) adopt_trial(work);
    if (is_steered && most_feedback <= TRUSTED_FEEDBACK) {
        EACH_PERIOD(k) EACH_LIMITED(j) {
            const double side = lesson_for(work, k, shift)->sides[j];
            work->memory.lessons[k].sides[j] = side < 0.0 ? -1.0 : side > 0.0 ? 1.0 : 0.0;
        }
        return 1;
    }
    if (try_last_plan(work, 1, NULL) && !(is_steered && work->plan->cost < work->trial->cost)) adopt_trial(work);
    else if (!is_steered) return 0;
    read_sides(work);
    return 1;
}

/* Predicts so many periods with these inputs. */
static int try_holding(KernelWork *work, const double *inputs, int periods) {
    begin_prediction(work);
    for (int k = 0; k < periods; k++) if (!predict_period(work, k, inputs)) return 0;
    return 1;
}

/* Predicts the feedback that would be best if the reactor stayed as it is linearized over the first period. Under
 * held inputs an unstable reactor runs far away, from where the search would be long. */
static int try_regulator(KernelWork *work) {
    if (!try_holding(work, work->problem.start + N_PREDICTED, 1)) return 0;
    Period *periods = work->trial->periods;
    EACH_MOVE(a) periods[0].start[N_PREDICTED + a] = periods[0].values[a];
    for (int k = 1; k < N_PERIODS; k++) periods[k] = periods[0];
    EACH_PREDICTED(i) work->drift[i] = work->stepper.x[i] * work->problem.per_nominal[i] - work->problem.start[i];
    adopt_trial(work);
    read_sides(work);
    work->damping = REGULATOR_DAMPING;
    work->held_damping = 0.0;
    work->is_curved = 0;
    const int is_solved = solve_subproblem(work);
    memset(work->drift, 0, sizeof work->drift);
    return is_solved && try_share(work, 1.0);
}

/* Holds the inputs as they are, unless the regulator does far better. If neither can be predicted, they are held idle,
 * at their lower limits, at their upper ones, or in between. */
static int begin_plan(KernelWork *work) {
    const Problem *problem = &work->problem;
    double others[OTHER_CHOICES][N_MOVES];
    const int is_regulated = try_regulator(work);
    if (is_regulated) adopt_trial(work);
    if (try_holding(work, problem->start + N_PREDICTED, N_PERIODS)) {
        if (!is_regulated || work->trial->cost - work->plan->cost < fabs(work->plan->cost)) adopt_trial(work);
        return 1;
    }
    if (is_regulated) return 1;
    EACH_MOVE(a) {
        others[0][a] = problem->idle[a] * problem->per_nominal[N_PREDICTED + a];
        others[1][a] = problem->limits[a].min;
        others[2][a] = problem->limits[a].max;
        others[3][a] = 0.5 * others[1][a] + 0.5 * others[2][a];
    }
    for (int choice = 0; choice < OTHER_CHOICES; choice++) {
        if (!try_holding(work, others[choice], N_PERIODS)) continue;
        adopt_trial(work);
        return 1;
    }
    return 0;
}

/* Returns 0 if no plan can be predicted. */
static int find_first_plan(KernelWork *work) {
    work->stepper.strictness = 1.0;
    memset(work->drift, 0, sizeof work->drift);
    work->plan = &work->plans[0];
    work->trial = &work->plans[1];
    if (work->memory.has_plan != 0.0 && resume_plan(work)) return 1;
    work->memory.has_plan = 0.0;
    forget_curvature(work);
    if (!begin_plan(work)) return 0;
    read_sides(work);
    return 1;
}

/* How far the last plan, with its gains, is from the new one. */
static double distance_to_plan(const KernelWork *work, int shift) {
    double sum = 0.0;
    EACH_PERIOD(k) EACH_MOVE(a) {
        const Period *period = &work->plan->periods[k];
        const Lesson *lesson = lesson_for(work, k, shift);
        sum += fabs(lesson->inputs[a] + feedback(lesson, a, period->start) - period->values[a]);
    }
    return sum;
}

static void remember_plan(KernelWork *work, Verdict verdict) {
    Memory *memory = &work->memory;
    memory->is_standing = memory->has_plan != 0.0 && verdict == OPTIMAL &&
                          distance_to_plan(work, 0) < distance_to_plan(work, 1);
    memory->has_plan = 1.0;
    EACH_PERIOD(k) {
        Lesson *lesson = &memory->lessons[k];
        memcpy(lesson->start, work->plan->periods[k].start, sizeof lesson->start);
        memcpy(lesson->inputs, work->plan->periods[k].values, sizeof lesson->inputs);
        EACH_MOVE(a) ACROSS(c) {
            lesson->gains[a][c] = verdict != STALLED && lesson->sides[a] == 0.0 ? work->locals[k].gains[a][c] : 0.0;
        }
    }
}

#endif
