/* The least of a quadratic cost over the linearized reactor, by Riccati's recursion. Its time is linear in the horizon,
 * and it stays accurate where the reactor is unstable. */
#ifndef BIOFMU_PREDICTIVE_RICCATI_H
#define BIOFMU_PREDICTIVE_RICCATI_H

#include "biofmu_predictive_prediction.h"

/* Adds the judged values at a period's end to the cost from there on. */
static inline void add_judged(KernelWork *work, const Period *period, const Local *local) {
    EACH_JUDGED(j) {
        const double *slopes = period->slopes[j - N_MOVES];
        subtract_row(work->gradient, -local->slopes[j], slopes);
        if (local->bends[j] != 0.0) ACROSS(c) subtract_row(work->hessian[c], -local->bends[j] * slopes[c], slopes);
    }
}

/* Makes the cost from a period's end on a function of its first states and its inputs. */
static inline void pull_cost_back(KernelWork *work, const Period *period, const Lesson *lesson) {
    double gradient[WIDTH];
    pull_back(period, work->gradient, gradient);
    memcpy(work->gradient, gradient, sizeof gradient);
    ACROSS(r) pull_back(period, work->hessian[r], work->product[r]);
    ACROSS(r) {
        double *restrict row = work->hessian[r];
        ACROSS(c) row[c] = r < N_PREDICTED ? 0.0 : work->product[r][c];
        if (work->is_curved) ACROSS(c) row[c] += lesson->curvature[r][c];
        EACH_PREDICTED(i) {
            const double factor = period->transition[i][r];
            if (WIDTH < 8 || factor != 0.0) ACROSS(c) row[c] += factor * work->product[i][c];
        }
    }
}

/* The offsets and gains, by elimination without pivoting. Returns 0 unless the cost is convex in the inputs. */
static inline int find_feedback(Local *local) {
    double matrix[N_MOVES][N_MOVES];
    EACH_MOVE(a) {
        EACH_MOVE(b) matrix[a][b] = local->own[a][b];
        matrix[a][a] += local->bends[a];
        local->offsets[a] = -local->pull[a] - local->slopes[a];
        ACROSS(c) local->gains[a][c] = -local->cross[a][c];
    }
    EACH_MOVE(a) {
        if (!(matrix[a][a] > 0.0)) return 0;
        const double inverse = 1.0 / matrix[a][a];
        EACH_MOVE(b) matrix[a][b] *= inverse;
        ACROSS(c) local->gains[a][c] *= inverse;
        local->offsets[a] *= inverse;
        EACH_MOVE(other) if (other != a) {
            const double factor = matrix[other][a];
            EACH_MOVE(b) matrix[other][b] -= factor * matrix[a][b];
            subtract_row(local->gains[other], factor, local->gains[a]);
            local->offsets[other] -= factor * local->offsets[a];
        }
    }
    return 1;
}

/* Adds the cost of the move and chooses the inputs, which leaves the cost a function of the period's start. */
static inline int choose_inputs(KernelWork *work, const Period *period, Local *local) {
    const double stiffness = 2.0 * work->problem.move_weight;
    EACH_MOVE(a) {
        const int at = N_PREDICTED + a;
        local->pull[a] = work->gradient[at] + stiffness * last_move(period, a);
        EACH_MOVE(b) local->own[a][b] = work->hessian[at][N_PREDICTED + b];
        const int at_limit = side_of(&work->problem.limits[a], period->values[a]) != 0.0;
        local->own[a][a] += stiffness + work->damping + (at_limit ? work->held_damping : 0.0);
        ACROSS(c) local->cross[a][c] = c < N_PREDICTED ? work->hessian[at][c] : c == at ? -stiffness : 0.0;
    }
    if (!find_feedback(local)) return 0;
    EACH_MOVE(a) {
        const int at = N_PREDICTED + a;
        ACROSS(c) work->hessian[at][c] = work->hessian[c][at] = c == at ? stiffness : 0.0;
        work->gradient[at] = -stiffness * last_move(period, a);
    }
    EACH_MOVE(a) {
        subtract_row(work->gradient, -local->offsets[a], local->cross[a]);
        ACROSS(r) subtract_row(work->hessian[r], -local->cross[a][r], local->gains[a]);
    }
    /* An unstable reactor would amplify what rounding leaves of asymmetry. */
    ACROSS(r) for (int c = 0; c < r; c++) work->hessian[c][r] = work->hessian[r][c];
    return 1;
}

/* Follows the feedback through the linearized reactor. Returns 0 if that overflows. */
static int find_changes(KernelWork *work) {
    double change[WIDTH] = {0.0}, end[WIDTH], sum = 0.0;
    EACH_PERIOD(k) {
        const Period *period = &work->plan->periods[k];
        Local *local = &work->locals[k];
        memcpy(local->start_changes, change, sizeof change);
        EACH_MOVE(a) local->changes[a] = local->offsets[a] + dot(local->gains[a], change);
        EACH_MOVE(a) {
            local->forces[a] = -local->pull[a] - dot(local->cross[a], change);
            EACH_MOVE(b) local->forces[a] -= local->own[a][b] * local->changes[b];
        }
        EACH_MOVE(a) end[N_PREDICTED + a] = change[N_PREDICTED + a] = local->changes[a];
        EACH_PREDICTED(i) end[i] = dot(period->transition[i], change);
        EACH_JUDGED(j) {
            local->changes[j] = dot(period->slopes[j - N_MOVES], end);
            local->forces[j] = local->slopes[j] + local->bends[j] * local->changes[j];
        }
        EACH_LIMITED(j) sum += local->forces[j];
        ACROSS(c) change[c] = end[c] + work->drift[c];
    }
    return is_finite(sum);
}

/* From the slopes and bends to the changes and forces. Returns 0 if that cost has no least value. */
static int solve_quadratic(KernelWork *work) {
    memset(work->hessian, 0, sizeof work->hessian);
    memset(work->gradient, 0, sizeof work->gradient);
    EACH_PERIOD_BACK(k) {
        const Period *period = &work->plan->periods[k];
        ACROSS(c) work->gradient[c] += dot(work->hessian[c], work->drift);
        add_judged(work, period, &work->locals[k]);
        pull_cost_back(work, period, &work->memory.lessons[k]);
        if (!choose_inputs(work, period, &work->locals[k])) return 0;
    }
    return find_changes(work);
}

#endif
