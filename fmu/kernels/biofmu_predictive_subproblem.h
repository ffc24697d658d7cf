/* The best change of a plan if the reactor were linear, with the limits as they are.
 *
 * Once it is known at which side of its limits each value lies, the cost is quadratic. So the sides are guessed, and
 * the guess is right if the solution bears it out. The last sides mostly do, or a few corrections of them. Otherwise an
 * interior point method finds them, in a number of steps that hardly grows with the horizon. */
#ifndef BIOFMU_PREDICTIVE_SUBPROBLEM_H
#define BIOFMU_PREDICTIVE_SUBPROBLEM_H

#include "biofmu_predictive_riccati.h"

enum { FIRST_GUESSES = 4, LATER_GUESSES = 2, MOST_INTERIOR_STEPS = 40 };
enum { LOWER = 0, UPPER = 1 };

/* A bend that holds an input at its limit to the last bit. */
#define RIGID 1e60

/* By how much, in nominals, a value may be on the wrong side, so that rounding cannot keep a guess from settling. */
#define SIDE_SLACK 1e-11

/* A limit beyond this many nominals is none to the interior point. */
#define FAR_LIMIT 1e12

/* A set point, or an input without room. */
static inline int is_pinned(const Limits *limits) { return limits->max - limits->min <= SIDE_SLACK; }

static inline double limit_at(const Limits *limits, double side) { return side < 0.0 ? limits->min : limits->max; }

/* The cost of value j if it stays at this side. */
static inline void assume_side(const Limits *limits, const Period *period, Local *local, int j, double side) {
    local->bends[j] = side == 0.0 ? 0.0 : j < N_MOVES ? RIGID : 2.0 * limits->weight;
    local->slopes[j] = -limits->reward;
    if (side != 0.0) local->slopes[j] += local->bends[j] * (period->values[j] - limit_at(limits, side));
}

/* The side that the solution shows. An input stays at a limit for as long as it presses against it. */
static inline double shown_side(const Limits *limits, const Period *period, const Local *local, int j, double side) {
    const double value = period->values[j] + local->changes[j];
    if (is_pinned(limits)) return 1.0;
    if (side == 0.0) return value < limits->min - SIDE_SLACK ? -1.0 : value > limits->max + SIDE_SLACK ? 1.0 : 0.0;
    const double beyond = j < N_MOVES ? local->forces[j] : value - limit_at(limits, side);
    return (side < 0.0 ? -beyond : beyond) >= (j < N_MOVES ? 0.0 : -0.01 * SIDE_SLACK) ? side : 0.0;
}

/* Returns whether one of so many guesses was borne out. Each takes the sides that the one before has shown. */
static int settle_sides(KernelWork *work, int guesses) {
    const Limits *limits = work->problem.limits;
    for (; guesses > 0; guesses--) {
        int is_settled = 1;
        EACH_PERIOD(k) EACH_LIMITED(j) {
            double *side = &work->memory.lessons[k].sides[j];
            if (is_pinned(&limits[j])) *side = 1.0;
            assume_side(&limits[j], &work->plan->periods[k], &work->locals[k], j, *side);
        }
        if (!solve_quadratic(work)) return 0;
        EACH_PERIOD(k) EACH_LIMITED(j) {
            double *side = &work->memory.lessons[k].sides[j];
            const double shown = shown_side(&limits[j], &work->plan->periods[k], &work->locals[k], j, *side);
            is_settled &= shown == *side;
            *side = shown;
        }
        if (is_settled) return 1;
    }
    return 0;
}

/* One limit of one value, as the interior point sees it: slack = room - sign * change + give * multiplier, where slack
 * and multiplier stay positive, and their product goes to 0. An input's limit has no give. */
typedef struct {
    double sign, room, give;
} Barrier;

static inline int has_barrier(const Limits *limits, int j, int end) {
    return !is_pinned(limits) && (j < N_MOVES || limits->weight > 0.0) &&
           fabs(end == LOWER ? limits->min : limits->max) < FAR_LIMIT;
}

static inline Barrier barrier(const KernelWork *work, int k, int j, int end) {
    const Limits *limits = &work->problem.limits[j];
    const double sign = end == LOWER ? -1.0 : 1.0;
    const Barrier result = {sign, sign * (limit_at(limits, sign) - work->plan->periods[k].values[j]),
                            j < N_MOVES ? 0.0 : 0.5 / limits->weight};
    return result;
}

#define EACH_BARRIER(work, k, j, end) \
    EACH_LIMITED(j) for (int end = LOWER; end <= UPPER; end++) \
        if (has_barrier(&(work)->problem.limits[j], j, end)) EACH_PERIOD(k)

static void begin_interior(KernelWork *work, double gap) {
    EACH_BARRIER(work, k, j, end) {
        const Barrier b = barrier(work, k, j, end);
        const double root = sqrt(b.room * b.room + 4.0 * b.give * gap);
        const double slack = j < N_MOVES    ? maximum(b.room, 0.1)
                             : b.room > 0.0 ? 0.5 * (root + b.room)
                                            : 2.0 * b.give * gap / (root - b.room);
        work->locals[k].slacks[j][end] = slack;
        work->locals[k].multipliers[j][end] = gap / slack;
    }
}

/* After Newton's step towards slack * multiplier = aim, if the value changes so. */
static inline double next_multiplier(Barrier b, double slack, double multiplier, double aim, double change) {
    return (aim + multiplier * (slack - b.room + b.sign * change)) / (slack + b.give * multiplier);
}

static void assume_barriers(KernelWork *work, double aim) {
    const Limits *limits = work->problem.limits;
    EACH_PERIOD(k) EACH_LIMITED(j) {
        assume_side(&limits[j], &work->plan->periods[k], &work->locals[k], j, is_pinned(&limits[j]) ? 1.0 : 0.0);
    }
    EACH_BARRIER(work, k, j, end) {
        Local *local = &work->locals[k];
        const Barrier b = barrier(work, k, j, end);
        const double slack = local->slacks[j][end], multiplier = local->multipliers[j][end];
        local->bends[j] += multiplier / (slack + b.give * multiplier);
        local->slopes[j] += b.sign * next_multiplier(b, slack, multiplier, aim, 0.0);
    }
}

/* Takes as much of Newton's step as keeps all positive, and returns that share. Leaves the mean product in `gap`, and
 * guesses that a limit holds where its slack shrinks faster than its multiplier. */
static double step_inside(KernelWork *work, double aim, double *gap) {
    double share = 1.0, sum = 0.0, count = 0.0;
    EACH_PERIOD(k) EACH_LIMITED(j) work->memory.lessons[k].sides[j] = 0.0;
    for (int is_measured = 0; is_measured <= 1; is_measured++) {
        EACH_BARRIER(work, k, j, end) {
            Local *local = &work->locals[k];
            const Barrier b = barrier(work, k, j, end);
            double *slack = &local->slacks[j][end], *multiplier = &local->multipliers[j][end];
            const double new_multiplier = next_multiplier(b, *slack, *multiplier, aim, local->changes[j]);
            const double new_slack = b.room - b.sign * local->changes[j] + b.give * new_multiplier;
            if (is_measured) {
                if (new_slack * *multiplier < new_multiplier * *slack) work->memory.lessons[k].sides[j] = b.sign;
                *slack += share * (new_slack - *slack);
                *multiplier += share * (new_multiplier - *multiplier);
                sum += *slack * *multiplier;
                count += 1.0;
            } else {
                if (share * (*slack - new_slack) > 0.99 * *slack) share = 0.99 * *slack / (*slack - new_slack);
                if (share * (*multiplier - new_multiplier) > 0.99 * *multiplier) {
                    share = 0.99 * *multiplier / (*multiplier - new_multiplier);
                }
            }
        }
    }
    *gap = count > 0.0 ? sum / count : 0.0;
    return share;
}

/* Leaves the changes, forces, gains and sides. Returns 0 if the cost is not convex enough to find them. */
static int solve_subproblem(KernelWork *work) {
    if (settle_sides(work, FIRST_GUESSES)) return 1;
    double gap = 10.0 * (0.1 + fabs(work->plan->cost) / N_PERIODS), guess_below = 1e-3 * gap, share = 0.0;
    begin_interior(work, gap);
    for (int steps = 0; steps < MOST_INTERIOR_STEPS; steps++) {
        const double aim = gap * (share > 0.9 ? 0.03 : share > 0.5 ? 0.1 : 0.3);
        assume_barriers(work, aim);
        if (!solve_quadratic(work)) return 0;
        share = step_inside(work, aim, &gap);
        if (gap <= guess_below) {
            if (settle_sides(work, LATER_GUESSES)) return 1;
            guess_below = 0.03 * gap;
        }
    }
    return 0;
}

/* By how much the subproblem expects this share of its changes to lower the cost. Small ones lose no digits in it. */
static double expected_gain(const KernelWork *work, double share) {
    const Problem *problem = &work->problem;
    double rise = 0.0, change[WIDTH];
    EACH_PERIOD(k) {
        const Period *period = &work->plan->periods[k];
        const Local *local = &work->locals[k];
        ACROSS(c) change[c] = share * local->start_changes[c];
        EACH_MOVE(a) {
            const double move = share * local->changes[a] - change[N_PREDICTED + a];
            rise += problem->move_weight * move * (2.0 * last_move(period, a) + move);
            change[N_PREDICTED + a] = share * local->changes[a];
        }
        if (work->is_curved) ACROSS(r) rise += 0.5 * change[r] * dot(work->memory.lessons[k].curvature[r], change);
        EACH_JUDGED(j) {
            const Limits *limits = &problem->limits[j];
            const double before = excess(limits, period->values[j]);
            const double after = excess(limits, period->values[j] + share * local->changes[j]);
            const double growth = before * after > 0.0 ? share * local->changes[j] : after - before;
            rise += limits->weight * growth * (after + before) - limits->reward * share * local->changes[j];
        }
    }
    return -rise;
}

#endif
