/* The predictive controller's problem, its room to work in, and its memory, which PredictiveKernel.java sizes.
 *
 * States, inputs and judged values are in nominals, except within the solver. Period k begins at its `start`, the
 * states x_k with the inputs before, u_k-1. It holds the inputs u_k, and is judged at its end, which is the next start.
 */
#ifndef BIOFMU_PREDICTIVE_WORK_H
#define BIOFMU_PREDICTIVE_WORK_H

#include "biofmu_model.h"
#include "biofmu_tableaus.h"

/* A vector of WIDTH has the states, then the inputs. One of N_LIMITED has the inputs, then the judged values. */
enum { WIDTH = N_PREDICTED + N_MOVES, N_LIMITED = N_MOVES + N_JUDGED };

/* The rest of a point, at which the reactor's functions are evaluated. */
enum { P_TIME = WIDTH, P_AHEAD, P_UNTIL, POINT_SIZE };

#define EACH_PERIOD(k) for (int k = 0; k < N_PERIODS; k++)
#define EACH_PERIOD_BACK(k) for (int k = N_PERIODS - 1; k >= 0; k--)
#define EACH_PREDICTED(i) for (int i = 0; i < N_PREDICTED; i++)
#define EACH_MOVE(a) for (int a = 0; a < N_MOVES; a++)
#define EACH_JUDGED(j) for (int j = N_MOVES; j < N_LIMITED; j++)
#define EACH_LIMITED(j) for (int j = 0; j < N_LIMITED; j++)
#define ACROSS(c) for (int c = 0; c < WIDTH; c++)

/* A judged value costs weight * (its excess over the limits)^2 - reward * value. An input never leaves its limits. */
typedef struct {
    double min, max, weight, reward;
} Limits;

/* What holds throughout one sample. Times are in the reactor's unit. */
typedef struct {
    const double *v;
    double steady[N_KERNEL_STEADY + 1];
    double now, period, longest_step, move_weight;
    double nominals[WIDTH], per_nominal[WIDTH];
    double floors[N_PREDICTED];            /* the sizes below which errors count as absolute */
    unsigned char is_amount[N_PREDICTED];  /* 1 for a state that cannot be negative */
    double least[N_MOVES], most[N_MOVES];  /* the inputs' limits in their own units */
    double idle[N_MOVES];                  /* likewise, and within those limits */
    double start[WIDTH];
    Limits limits[N_LIMITED];
} Problem;

/* The solver's values, in the reactor's units. A tangent is a derivative by the period's first states and its inputs,
 * per nominal of those. */
typedef struct {
    double x[N_PREDICTED], tangents[N_PREDICTED][WIDTH];                  /* at the start of the step */
    double point[POINT_SIZE], stage_tangents[N_PREDICTED][WIDTH];         /* at a stage, and so at the end */
    double known[N_PREDICTED], known_tangents[N_PREDICTED][WIDTH];        /* the explicit part of an implicit stage */
    double rates[MOST_STAGES][N_PREDICTED], rate_tangents[MOST_STAGES][N_PREDICTED][WIDTH];
    double slopes[N_SLOPES], lu[N_ENTRIES], right[N_PREDICTED], solved[N_PREDICTED];
    double nudged[POINT_SIZE], roots[N_KERNEL_ROOTS + 1], judged_slopes[N_JUDGED_SLOPES];
    double earliest, latest; /* the times that the rates may be shown, so that they see no switch */
    double strictness;       /* multiplies the error estimates */
    double first_step;       /* to try in the next period */
    int is_stiff;            /* whether the last step was implicit */
} Stepper;

typedef struct {
    double start[WIDTH], values[N_LIMITED];
    double transition[N_PREDICTED][WIDTH]; /* the last states' derivatives by the first, and by the inputs */
    double slopes[N_JUDGED][WIDTH];        /* the judged values' derivatives by the last states, and by the inputs */
    double mesh;                           /* the sum of the squared solver steps, which tells if they have changed */
} Period;

typedef struct {
    Period periods[N_PERIODS];
    double cost;
} Plan;

/* One period of the subproblem, whose unknowns are changes to a plan. */
typedef struct {
    /* A limited value that changes by d is taken to cost slope * d + bend * d^2 / 2. */
    double slopes[N_LIMITED], bends[N_LIMITED];
    /* All other cost from here on has the gradient pull + own * (inputs' change) + cross * (start's change). */
    double pull[N_MOVES], own[N_MOVES][N_MOVES], cross[N_MOVES][WIDTH];
    /* The best change of the inputs is offsets + gains * (start's change). */
    double offsets[N_MOVES], gains[N_MOVES][WIDTH];
    /* The solution. A force is the cost's derivative by a judged value, or the multiplier of an input's limit. */
    double start_changes[WIDTH], changes[N_LIMITED], forces[N_LIMITED];
    double costates[WIDTH]; /* the later periods' cost's derivatives by this period's end */
    double slacks[N_LIMITED][2], multipliers[N_LIMITED][2]; /* of the interior point, for the lower and upper limit */
} Local;

/* What a sample leaves of one period for the next. Any finite numbers are safe here: they only guide the search. */
typedef struct {
    double start[WIDTH], inputs[N_MOVES], gains[N_MOVES][WIDTH];
    double sides[N_LIMITED];        /* negative at or below the lower limit, positive at or above the upper, else 0 */
    double curvature[WIDTH][WIDTH]; /* what the linearized reactor misses of the cost's second derivatives */
    double costate_size;            /* with which that was learnt */
} Lesson;

typedef struct {
    double has_acted, has_plan;
    double is_standing; /* whether the last plan was nearer to the one before than to that one shifted */
    Lesson lessons[N_PERIODS];
} Memory;

typedef char MemoryHasThatSize[sizeof(Memory) == KERNEL_WORDS * sizeof(double) ? 1 : -1];

typedef struct {
    Problem problem;
    Stepper stepper;
    Memory memory; /* a copy of run.kernel */
    Plan plans[2], *plan, *trial;
    Local locals[N_PERIODS];
    double damping;      /* added to the second derivative by each input */
    double held_damping; /* added too for an input that the plan has at a limit */
    int is_curved;       /* whether the subproblem takes in the learnt curvature */
    /* By how much each period ends beyond the start of the next. That is 0, except in the regulator's plan. */
    double drift[WIDTH];
    /* The cost from some period on, to second order, and the products on the way to the period before. */
    double hessian[WIDTH][WIDTH], gradient[WIDTH], product[WIDTH][WIDTH];
    double state_traits[N_STATE_TRAITS];
} KernelWork;

static inline double clamp(double x, double min, double max) { return x < min ? min : x > max ? max : x; }

/* Negative below the lower limit, and positive above the upper. */
static inline double excess(const Limits *limits, double x) { return x - clamp(x, limits->min, limits->max); }

static inline double side_of(const Limits *limits, double x) { return x <= limits->min ? -1.0 : x >= limits->max; }

static inline double dot(const double *a, const double *b) {
    double sum = 0.0;
    ACROSS(c) sum += a[c] * b[c];
    return sum;
}

/* An input in its own unit. At a limit it is that limit to the last bit. */
static inline double in_own_unit(const Problem *problem, int a, double input) {
    if (input <= problem->limits[a].min) return problem->least[a];
    if (input >= problem->limits[a].max) return problem->most[a];
    return clamp(input * problem->nominals[N_PREDICTED + a], problem->least[a], problem->most[a]);
}

/* Turns derivatives by a period's end into those by its first states and its inputs. */
static inline void pull_back(const Period *period, const double *restrict by_end, double *restrict result) {
    ACROSS(c) result[c] = c < N_PREDICTED ? 0.0 : by_end[c];
    EACH_PREDICTED(i) ACROSS(c) result[c] += by_end[i] * period->transition[i][c];
}

#endif
