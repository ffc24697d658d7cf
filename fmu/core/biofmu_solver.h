/* Carries the states over an interval: with error control and a choice of method, or in fixed steps. It stops
 * early just past the crossing of a watched switch, and says so in work->watch. */
#ifndef BIOFMU_SOLVER_H
#define BIOFMU_SOLVER_H

#include "biofmu_crossings.h"
#include "biofmu_methods.h"
#include "biofmu_model.h"

/* Saved states hold these numbers. */
typedef enum { SHORT = 0, EXPLICIT = 1, STIFF = 2 } Method;
enum { STIFF_STEPS_TO_SWITCH = 5, FIXED_STEP_TRIES = 16 };

typedef struct {
    double tolerance;
    double step; /* the next one to try, in the model's unit of time; 0 before the first */
    Method method;
    int stiff_steps;
} Solver;

/* Why the solver stopped, and at which state, or else at which of the TITLES. `cause` is NULL on success. */
typedef struct {
    const char *cause;
    int state, title;
} Outcome;

static const Outcome SOLVED = {NULL, NONE, NONE};

#define PILES_UP "comes again and again in ever less time: the events pile up without end"

static Outcome blame(int title, const char *cause) {
    const Outcome outcome = {cause, NONE, title};
    return outcome;
}

#if N_STATES > 0

/* The error ratio at which a step is tried again at half its size. */
#define HALVING_ERROR 19.0

static Outcome failure(const char *cause, int state) {
    const Outcome outcome = {cause, state, NONE};
    return outcome;
}

#if KERNEL_FOLLOWS
/* The kernel's header defines these. It sees each accepted step from v to the states x, and has brought its own values
 * in v up to date at the end. A tolerance of 0 asks for bounded work. `stiff` still has the stages of a stiff step, or
 * else is NULL: watching a switch overwrites one. */
static void follow_begin(Follower *follower, const double *v, double tolerance);
static Outcome follow_step(Follower *follower, const double *v, const double *x, double h, const Workspace *stiff);
static Outcome follow_end(Follower *follower, double *v);

static Outcome follow(const double *v, double h, int is_stiff, const Workspace *work) {
    const Workspace *stiff = is_stiff && N_WATCHED == 0 ? work : NULL;
    return work->follower ? follow_step(work->follower, v, work->y, h, stiff) : SOLVED;
}
#else
#define follow(v, h, is_stiff, work) SOLVED
#endif

static Outcome evaluate_rates(const double *v, Workspace *work) {
    model_rates(v, v, v[AT_TIME], work->roots, work->rates);
    EACH_STATE(i) if (!is_finite(work->rates[i])) return failure("its rate is not finite", i);
    return SOLVED;
}

/* The largest error as a multiple of the allowed one, and the state that has it. */
static double error_ratio(const double *v, const Workspace *work, double tolerance, int *worst) {
    double largest = 0.0;
    EACH_STATE(i) {
        double ratio = fabs(work->error[i]) / (tolerance * state_scale(i, maximum(fabs(v[i]), fabs(work->y[i]))));
        if (!is_finite(ratio) || !is_finite(work->y[i])) ratio = DBL_MAX;
        if (jumps_zero(i, v[i], work->y[i], tolerance * state_scale(i, 0.0))) ratio = maximum(ratio, HALVING_ERROR);
        if (ratio > largest) {
            largest = ratio;
            *worst = i;
        }
    }
    return largest;
}

/* Takes over the new states. One that died out becomes 0, for its sign could now be wrong; then this returns 1. */
static int take_step(double *v, double h, const Workspace *work) {
    int died_out = 0;
    if (HAS_TIME) v[AT_TIME] += h;
    EACH_STATE(i) {
        v[i] = ERROR_FLOORS[i] == EXTINCT && fabs(work->y[i]) < EXTINCT ? 0.0 : work->y[i];
        died_out |= v[i] != work->y[i];
    }
    return died_out;
}

/* After an accepted step. `stiffness` is the step times the largest eigenvalue's size: the explicit method is stable
 * up to 3.3, but at tight tolerances it falls behind the implicit one well before. */
static void choose_method(Solver *solver, double stiffness, int was_easy) {
    if (solver->method == STIFF) {
        if (stiffness < 0.5) solver->method = EXPLICIT;
    } else if (stiffness > 1.0) {
        if (++solver->stiff_steps >= STIFF_STEPS_TO_SWITCH) {
            solver->method = STIFF;
            solver->stiff_steps = 0;
        }
    } else {
        solver->stiff_steps -= solver->stiff_steps > 0;
        if (was_easy) solver->method = SHORT;
    }
}

static GENERAL Outcome integrate_adaptive(double *v, double span, Solver *solver, Workspace *work, long *budget) {
    Outcome outcome = evaluate_rates(v, work);
    double done = 0.0, growth = 5.0, plain = DBL_MAX;
    int linearized = 0, worst = 0;
    if (solver->method == SHORT) solver->method = EXPLICIT;
    if (solver->step == 0.0) solver->step = span;
    while (!outcome.cause) {
        solver->step = minimum(solver->step, LONGEST_STEP);
        const double left = span - done;
        double h = left <= 1.05 * solver->step ? left : minimum(solver->step, 0.5 * left);
        if (N_WATCHED > 0) h = minimum(h, plain);
        double stiffness;
        if (--*budget < 0) return failure("it needs too many steps: the equations chatter or oscillate fast", worst);
        if (done + h == done) return failure("the step size vanished: it runs away or its rate jumps", worst);
        if (solver->method == STIFF && !linearized) {
            linearize(v, work);
            linearized = 1;
            if (!is_finite_matrix(work->jacobian)) solver->method = EXPLICIT;
        }
        if (solver->method == STIFF) {
            const double longest = minimum(solver->step, span);
            stiff_step(v, h, work);
            stiffness = spectral_radius(work->jacobian, 1.0 / longest) * longest;
        } else {
            stiffness = explicit_step(v, h, work);
        }

        const double error = error_ratio(v, work, solver->tolerance, &worst);
        if (error > 1.0) {
            solver->step = h * maximum(0.1, 0.9 * pow(error, -0.2));
            if (solver->step < DBL_MIN) return failure("the step size vanished: its rate is too large", worst);
            growth = 1.0;
            continue;
        }
        if (N_WATCHED > 0) {
            if (solver->method == STIFF) model_rates(v, work->y, v[AT_TIME] + h, work->roots, work->k[6]);
            plain = h * plain_part(v, h, work);
            if (plain == 0.0) return blame(work->watch.culprit, PILES_UP);
            if (plain < h) {
                solver->step = maximum(plain, 0.2 * h);
                continue;
            }
            plain = DBL_MAX;
        }
        /* A step that the end of the interval cut short says nothing against the longer one. */
        const double next = minimum(h * (error < 1e-4 ? growth : minimum(growth, 0.9 * pow(error, -0.2))), DBL_MAX);
        solver->step = h >= solver->step || error > 0.1 ? next : maximum(solver->step, next);
        growth = 5.0;
        linearized = 0;
        if (N_WATCHED > 0) h = end_at_crossing(v, h, solver->method == STIFF, work);
        if (KERNEL_FOLLOWS && (outcome = follow(v, h, solver->method == STIFF, work)).cause) break;
        const int died_out = take_step(v, h, work), has_rates = solver->method != STIFF || N_WATCHED > 0;
        if (N_WATCHED > 0 && work->watch.has_crossed) {
            work->watch.covered = done + h;
            break;
        }
        if (h != left && (!has_rates || died_out)) outcome = evaluate_rates(v, work);
        else memcpy(work->rates, work->k[6], sizeof work->rates);
        choose_method(solver, stiffness, h == span && error < 1e-7);
        if (h == left) break;
        done += h;
    }
    return outcome;
}

/* The first state that a fixed step made meaningless, with an error as large as the state; else -1. */
static int first_wild(const double *v, const Workspace *work) {
    EACH_STATE(i) if (!is_finite(work->y[i]) || !(fabs(work->error[i]) <= NOMINALS[i] + fabs(v[i]))) return i;
    return -1;
}

static int drives_negative(const double *v, const Workspace *work) {
    EACH_STATE(i) if (is_amount(i) && work->y[i] < minimum(v[i], 0.0) - state_scale(i, 0.0)) return 1;
    return 0;
}

/* One linearly implicit step, halved where it overshoots. The last try takes whatever is left. */
static Outcome fixed_step(double *v, double left, Workspace *work) {
    double h = left;
    for (int tries = FIXED_STEP_TRIES; tries > 0 && left > 0.0; tries--) {
        Outcome outcome = evaluate_rates(v, work);
        if (outcome.cause) return outcome;
        linearize(v, work);
        h = tries == 1 ? left : minimum(h, left);
        stiff_step(v, h, work);
        const int wild = first_wild(v, work);
        if (tries > 1 && (wild >= 0 || drives_negative(v, work))) {
            h *= 0.5;
            continue;
        }
        if (wild >= 0) return failure("fixedStep is too long for how fast it changes", wild);
        if (N_WATCHED > 0) {
            model_rates(v, work->y, v[AT_TIME] + h, work->roots, work->k[6]);
            const double part = plain_part(v, h, work);
            if (part == 0.0) return blame(work->watch.culprit, PILES_UP);
            if (part < 1.0 && tries > 2) {
                h *= part;
                continue;
            }
            h = end_at_crossing(v, h, 1, work);
            work->watch.covered += h;
        }
        if (KERNEL_FOLLOWS && (outcome = follow(v, h, 1, work)).cause) return outcome;
        take_step(v, h, work);
        if (N_WATCHED > 0 && work->watch.has_crossed) break;
        left -= h;
        h *= 2.0;
    }
    return SOLVED;
}

static GENERAL Outcome integrate_fixed(double *v, double seconds, Workspace *work, long *budget) {
    const double steps = maximum(1.0, ceil(seconds / v[V_fixedStep] - 1e-6));
    Outcome outcome = SOLVED;
    if (steps > (double)*budget) return failure("fixedStep is too short for this communication step", 0);
    work->watch.covered = 0.0;
    for (long n = 0; n < (long)steps && !outcome.cause && !work->watch.has_crossed; n++) {
        --*budget;
        outcome = fixed_step(v, seconds / steps / TIME_UNIT, work);
    }
    return outcome;
}

/* Whether no switch can change in the short step that waits in `work`. */
static int is_plain_step(const double *v, double h, Workspace *work) {
    Reading end;
    return !(plain_part(v, h, work) < 1.0) && first_crossed(v, h, work, &end) == NONE;
}

static inline Outcome integrate_states(double *v, double seconds, Solver *solver, Workspace *work, long *budget) {
    const double span = seconds * (1.0 / TIME_UNIT);
    forget_roots(work);
    if (v[V_fixedStep] > 0.0) return integrate_fixed(v, seconds, work, budget);
    /* Three evenly spaced stages can all fall on the zeros of a wave, unless the step is far below the model's own. */
    if (solver->method == SHORT && span <= LONGEST_STEP / 16 && short_step(v, span, solver->tolerance, work) &&
        (N_WATCHED == 0 || is_plain_step(v, span, work))) {
        const Outcome outcome = follow(v, span, 0, work);
        if (N_WATCHED > 0 || KERNEL_FOLLOWS) EACH_STATE(i) v[i] = work->y[i];
        return outcome;
    }
    return span < DBL_MIN ? SOLVED : integrate_adaptive(v, span, solver, work, budget);
}

/* The caller sets the time at the end of the interval, which it knows best.
 * On failure the states are those of the last accepted step. `budget` counts down the steps tried. */
static inline Outcome integrate(double *v, double seconds, Solver *solver, Workspace *work, long *budget) {
#if KERNEL_FOLLOWS
    follow_begin(work->follower, v, v[V_fixedStep] > 0.0 ? 0.0 : solver->tolerance);
    const Outcome outcome = integrate_states(v, seconds, solver, work, budget);
    return outcome.cause ? outcome : follow_end(work->follower, v);
#else
    return integrate_states(v, seconds, solver, work, budget);
#endif
}

#else

/* Only the time moves, but a condition that compares it with an input or a memory is still watched. */
static Outcome integrate_adaptive(double *v, double span, Solver *solver, Workspace *work, long *budget) {
    double done = 0.0, longest = span;
    (void)solver;
    while (done < span && !work->watch.has_crossed) {
        const double left = span - done, h = minimum(left, longest), plain = h * plain_part(v, h, work);
        if (plain == 0.0) return blame(work->watch.culprit, PILES_UP);
        if (--*budget < 0) return blame(work->watch.culprit, "comes too often for one step");
        longest = plain < h ? plain : 2.0 * h;
        if (plain < h) continue;
        const double taken = end_at_crossing(v, h, 0, work);
        v[AT_TIME] += taken;
        work->watch.covered = done = taken == left ? span : done + taken;
    }
    return SOLVED;
}

static inline Outcome integrate(double *v, double seconds, Solver *solver, Workspace *work, long *budget) {
    return N_WATCHED > 0 ? integrate_adaptive(v, seconds / TIME_UNIT, solver, work, budget) : SOLVED;
}

#endif

#endif
