/* Single steps of the integration methods. Inputs and parameters hold over a step, and h is in the model's unit of
 * time. Each method reads the states and the time from v, leaves the new states in work->y, and estimates their
 * error. */
#ifndef BIOFMU_METHODS_H
#define BIOFMU_METHODS_H

#include "biofmu_model.h"
#include "biofmu_sparse.h"
#include "biofmu_switches.h"

/* C has no empty arrays, and a model without states may still have switches to watch. */
#define STATE_ROOM (N_STATES > 0 ? N_STATES : 1)

/* What a kernel carries along the solver's steps. Its header defines it. */
typedef struct Follower Follower;

typedef struct {
    double rates[STATE_ROOM]; /* at the start of the step */
    double y[STATE_ROOM];
    double error[STATE_ROOM];
    double k[8][STATE_ROOM];
    double jacobian[N_ENTRIES + 1]; /* the last is always 0 */
    double lu[N_ENTRIES + (N_STATES == 0)];
    double roots[N_ROOTS + 1]; /* of the implicit equations, as found last */
    double drift[STATE_ROOM];  /* the rates' derivatives by the time */
    Watch watch;
#if KERNEL_FOLLOWS
    Follower *follower; /* NULL for a run that nothing follows, such as a look ahead */
#endif
} Workspace;

/* A root's last digit depends on where its search began. Saved states hold no roots, so each interval begins afresh. */
static inline void forget_roots(Workspace *work) {
    for (int i = 0; i < N_ROOTS; i++) work->roots[i] = NAN;
}

#if N_STATES > 0

static inline double state_scale(int i, double x) { return ERROR_FLOORS[i] + fabs(x); }

static inline int is_amount(int i) { return VARIABLES[STATE_REFERENCES[i]].min == 0.0; }

/* Whether an amount went from above `margin` to below -`margin`. Rate laws such as Monod's have a pole just below 0
 * and look smooth on either side of it, so the error estimate cannot be trusted with such a step. */
static inline int jumps_zero(int i, double x, double y, double margin) {
    return is_amount(i) && y < -margin && x > margin;
}

static inline int is_within(int i, double x, double y, double error, double tolerance) {
    return fabs(error) <= tolerance * state_scale(i, x) && is_finite(y) && !jumps_zero(i, x, y, 0.0);
}

/* For steps far shorter than the dynamics, as on a rig: Heun's method, and if that is too coarse one more stage,
 * which makes it Shu and Osher's third-order method. Moves the states on and returns 1, or returns 0. If switches are
 * watched or a kernel follows, it leaves the step in `work` instead, to be looked at first. */
static inline FLAT_CALLS int short_step(double *v, double h, double tolerance, Workspace *work) {
    double k1[N_STATES], k2[N_STATES], k3[N_STATES], y[N_STATES];
    int accurate = LONGEST_STEP >= DBL_MAX; /* a curve in time can be alike at both ends, as light at dawn and dusk */
    model_rates(v, v, v[AT_TIME], work->roots, k1);
    EACH_STATE(i) y[i] = v[i] + h * k1[i];
    model_rates(v, y, v[AT_TIME] + h, work->roots, k2);
    EACH_STATE(i) {
        y[i] = v[i] + 0.5 * h * (k1[i] + k2[i]);
        accurate = accurate && is_within(i, v[i], y[i], 0.5 * h * (k2[i] - k1[i]), tolerance);
    }
    if (!accurate) {
        EACH_STATE(i) y[i] = v[i] + 0.25 * h * (k1[i] + k2[i]);
        model_rates(v, y, v[AT_TIME] + 0.5 * h, work->roots, k3);
        EACH_STATE(i) {
            y[i] = v[i] + h * (1.0 / 6) * (k1[i] + k2[i] + 4.0 * k3[i]);
            if (!is_within(i, v[i], y[i], h * (1.0 / 3) * (2.0 * k3[i] - k1[i] - k2[i]), tolerance)) return 0;
        }
    }
    if (N_WATCHED > 0) {
        memcpy(work->rates, k1, sizeof k1);
        memcpy(work->k[6], k2, sizeof k2);
    }
    EACH_STATE(i) (N_WATCHED > 0 || KERNEL_FOLLOWS ? work->y : v)[i] = y[i];
    return 1;
}

/* Dormand and Prince's explicit pair 5(4). Leaves the rates at the new states in k[6], and returns an estimate of
 * h times the largest eigenvalue's size (Hairer and Wanner, Solving ODEs II, section IV.2). */
static double explicit_step(const double *v, double h, Workspace *work) {
    const double *k1 = work->rates;
    double *k2 = work->k[1], *k3 = work->k[2], *k4 = work->k[3], *k5 = work->k[4], *k6 = work->k[5], *k7 = work->k[6];
    double *y = work->y, *z = work->k[0];
    double rate_change = 0.0, state_change = DBL_MIN;
    EACH_STATE(i) z[i] = v[i] + h * (1.0 / 5 * k1[i]);
    model_rates(v, z, v[AT_TIME] + 1.0 / 5 * h, work->roots, k2);
    EACH_STATE(i) z[i] = v[i] + h * (3.0 / 40 * k1[i] + 9.0 / 40 * k2[i]);
    model_rates(v, z, v[AT_TIME] + 3.0 / 10 * h, work->roots, k3);
    EACH_STATE(i) z[i] = v[i] + h * (44.0 / 45 * k1[i] - 56.0 / 15 * k2[i] + 32.0 / 9 * k3[i]);
    model_rates(v, z, v[AT_TIME] + 4.0 / 5 * h, work->roots, k4);
    EACH_STATE(i) z[i] = v[i] + h * (19372.0 / 6561 * k1[i] - 25360.0 / 2187 * k2[i] + 64448.0 / 6561 * k3[i] -
                                     212.0 / 729 * k4[i]);
    model_rates(v, z, v[AT_TIME] + 8.0 / 9 * h, work->roots, k5);
    EACH_STATE(i) z[i] = v[i] + h * (9017.0 / 3168 * k1[i] - 355.0 / 33 * k2[i] + 46732.0 / 5247 * k3[i] +
                                     49.0 / 176 * k4[i] - 5103.0 / 18656 * k5[i]);
    model_rates(v, z, v[AT_TIME] + h, work->roots, k6);
    EACH_STATE(i) y[i] = v[i] + h * (35.0 / 384 * k1[i] + 500.0 / 1113 * k3[i] + 125.0 / 192 * k4[i] -
                                     2187.0 / 6784 * k5[i] + 11.0 / 84 * k6[i]);
    model_rates(v, y, v[AT_TIME] + h, work->roots, k7);
    EACH_STATE(i) {
        const double weight = 1.0 / state_scale(i, v[i]);
        work->error[i] = h * (71.0 / 57600 * k1[i] - 71.0 / 16695 * k3[i] + 71.0 / 1920 * k4[i] -
                              17253.0 / 339200 * k5[i] + 22.0 / 525 * k6[i] - 1.0 / 40 * k7[i]);
        rate_change += fabs(k7[i] - k6[i]) * weight;
        state_change += fabs(y[i] - z[i]) * weight;
    }
    return h * rate_change / state_change;
}

static void linearize(const double *v, Workspace *work) {
    model_jacobian(v, v, v[AT_TIME], work->roots, work->jacobian);
#if RATES_READ_TIME
    model_drift(v, v, v[AT_TIME], work->roots, work->drift);
    /* As of sqrt(time) at the start. The error estimate sees what is then missing. */
    EACH_STATE(i) if (!is_finite(work->drift[i])) work->drift[i] = 0.0;
#endif
}

/* Rodas5P (Steinebach 2023), a linearly implicit, stiffly accurate pair 5(4), after linearize. Stage s solves
 * (I / (h gamma) - J) k[s] = f(t + TIMES[s] h, x + sum A[s][j] k[j]) + sum C[s][j] k[j] / h + D[s] h df/dt. */
static void stiff_step(const double *v, double h, Workspace *work) {
    static const double GAMMA = 0.21193756319429014;
    static const double A[6][5] = {
        {0},
        {3.0},
        {2.849394379747939, 0.45842242204463923},
        {-6.954028509809101, 2.489845061869568, -10.358996098473584},
        {2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
        {-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946},
    };
    static const double C[8][7] = {
        {0},
        {-14.155112264123755},
        {-17.97296035885952, -2.859693295451294},
        {147.12150275711716, -1.41221402718213, 71.68940251302358},
        {165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
        {24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471},
        {30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
         -28.087943162872662},
        {37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
         -54.66780262877968, -9.48861652309627},
    };
    static const double TIMES[8] = {
        0.0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1.0, 1.0, 1.0,
    };
    static const double D[8] = {
        0.21193756319429014, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069,
    };
    double y[N_STATES] = {0}, right[N_STATES];
    factorize(work->jacobian, 1.0 / (h * GAMMA), work->lu);
    if (RATES_READ_TIME) EACH_STATE(i) right[i] = work->rates[i] + D[0] * h * work->drift[i];
    back_substitute(work->lu, RATES_READ_TIME ? right : work->rates, work->k[0]);
    const double per_step = 1.0 / h;
    UNROLLED for (int s = 1; s < 8; s++) {
        EACH_STATE(i) {
            /* The last rows of A repeat the one before, and add a 1. */
            double sum = s < 6 ? v[i] : y[i] + work->k[s - 1][i];
            for (int j = 0; j < s && s < 6; j++) sum += A[s][j] * work->k[j][i];
            y[i] = sum;
        }
        model_rates(v, y, v[AT_TIME] + TIMES[s] * h, work->roots, right);
        EACH_STATE(i) {
            double sum = 0.0;
            for (int j = 0; j < s; j++) sum += C[s][j] * work->k[j][i];
            right[i] += per_step * sum;
            if (RATES_READ_TIME) right[i] += D[s] * h * work->drift[i];
        }
        back_substitute(work->lu, right, work->k[s]);
    }
    EACH_STATE(i) {
        work->error[i] = work->k[7][i];
        work->y[i] = y[i] + work->k[7][i];
    }
}

#endif

#endif
