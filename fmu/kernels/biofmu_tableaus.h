/* The Runge-Kutta pairs with which the kernels carry matrices along the states. */
#ifndef BIOFMU_TABLEAUS_H
#define BIOFMU_TABLEAUS_H

enum { MOST_STAGES = 7 };

/* A Runge-Kutta pair whose first stage is the step's start and whose last is its result. The other stages have
 * `diagonal` as their own weight. `jump` is for find_jumps, in biofmu_transition.h. */
typedef struct {
    int stages;
    double diagonal, times[MOST_STAGES], a[MOST_STAGES][MOST_STAGES - 1], error[MOST_STAGES], jump[MOST_STAGES - 2];
} Tableau;

/* Bogacki and Shampine's explicit pair 3(2), for steps far shorter than the dynamics. */
static const Tableau BRIEF = {
    4, 0.0, {0.0, 0.5, 0.75, 1.0}, {{0}, {0.5}, {0.0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
    {-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8}, {0},
};

/* Dormand and Prince's explicit pair 5(4), where the model is not stiff. */
static const Tableau SMOOTH = {
    7, 0.0, {0.0, 0.2, 0.3, 0.8, 8.0 / 9, 1.0, 1.0},
    {{0},
     {0.2},
     {3.0 / 40, 9.0 / 40},
     {44.0 / 45, -56.0 / 15, 32.0 / 9},
     {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
     {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
     {35.0 / 384, 0.0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
    {71.0 / 57600, 0.0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40},
    {6.451612903225805, -6.900269541778979, 10.00000000000001, -11.97991479001827, 3.428571428571428},
};

/* What its dense output adds to Hermite's cubic at the share s of a step, over h s^2 (1 - s)^2. */
static const double SMOOTH_BULGE[MOST_STAGES] = {
    -12715105075.0 / 11282082432.0, 0.0, 87487479700.0 / 32700410799.0, -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0, -1453857185.0 / 822651844.0, 69997945.0 / 29380423.0,
};

/* Kennedy and Carpenter's (2003) L-stable, stiffly accurate ESDIRK 4(3). */
static const Tableau DAMPING = {
    6, 0.25, {0.0, 0.5, 0.332, 0.62, 0.85, 1.0},
    {{0},
     {0.25},
     {8611.0 / 62500, -1743.0 / 31250},
     {5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108},
     {15267082809.0 / 155376265600.0, -71443401.0 / 120774400, 730878875.0 / 902184768, 2285395.0 / 8070912},
     {82889.0 / 524892, 0.0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211}},
    {82889.0 / 524892 - 4586570599.0 / 29645900160.0, 0.0, 15625.0 / 83664 - 178811875.0 / 945068544,
     69875.0 / 102672 - 814220225.0 / 1159782912, -2260.0 / 8211 + 3700637.0 / 11593932, 0.25 - 61727.0 / 225920},
    {-49.59297052154196, 15.73883664612921, 46.71343969827952, -16.45443136126366, 4.59512553839689},
};

#endif
