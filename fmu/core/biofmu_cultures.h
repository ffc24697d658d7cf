/* Keeps washed-out cultures alive under an importer's integrator.
 *
 * A culture is an amount whose rate, but for a feed, is proportional to it and can be positive. It grows back from
 * whatever is left, so it needs relative accuracy at any size, while an importer holds it to tolerance x nominal. So
 * the nominal that an importer is told lies far below the culture, and an event lowers it each time the culture has
 * fallen by FLOOR_RATIO.
 * OpenModelica never asks for nominals, and FMPy asks again but keeps the first. So only the first is trusted, and a
 * culture that falls below what that resolves gets a warning.
 */
#ifndef BIOFMU_CULTURES_H
#define BIOFMU_CULTURES_H

#include "biofmu_instance.h"
#include "biofmu_methods.h"

#if N_STATES > 0

#define FLOOR_RATIO 1e-4
#define NOMINAL_RATIO 1e-56 /* of the floor. Importers that scale by the nominal can still square the result */

static inline int keeps_its_sign(int i) { return is_amount(i) && ERROR_FLOORS[i] == EXTINCT; }

static inline int is_culture(int i) { return keeps_its_sign(i) && CAN_GROW[i]; }

/* The declared nominal times the power of FLOOR_RATIO that lies next below x; 0 for what is not a living culture. */
static double level_below(int i, double x) {
    double level = FLOOR_RATIO * NOMINALS[i];
    if (!is_culture(i) || x < 2.0 * EXTINCT) return 0.0;
    while (level > 0.5 * x) level *= FLOOR_RATIO;
    return maximum(level, EXTINCT);
}

/* A fed culture keeps its declared nominal: an integrator could not follow a feed that sets in at 1e-60. */
static double nominal_at(int i, double x) {
    const double level = level_below(i, x);
    return level == 0.0 || IS_FED[i] ? NOMINALS[i] : maximum(NOMINAL_RATIO * level, EXTINCT);
}

/* 100 absolute tolerances. An importer that names no tolerance is taken at ours. */
static double resolution(const Instance *self, double nominal) {
    return minimum(100.0 * self->run.solver.tolerance, 1e-3) * nominal;
}

/* The next size at which to look at the state again. */
static double floor_at(const Instance *self, int i) {
    const double x = self->run.v[i], level = level_below(i, x), limit = resolution(self, self->told.first_nominals[i]);
    return level > 0.0 && x > 2.0 * limit ? maximum(level, limit) : level;
}

static RARE void warn_of_loss(Instance *self, int i, double x) {
    warn(self, i, "%s is %.3g at t = %.10g s: washed out below the importer's absolute tolerance, it may be "
         "lost, and grow back at the wrong time or never; co-simulation keeps it",
         VARIABLES[STATE_REFERENCES[i]].name, x, self->run.time);
}

/* The exact solution never crosses 0, and a negative culture would grow without bound. A large negative value may be
 * a trial that the integrator will reject, so that is judged once the step is complete. */
static inline double without_negative_culture(Instance *self, int i, double x) {
    if (!(x < 0.0 && keeps_its_sign(i))) return x;
    if (self->told.floors[i] > 0.0 && -x < 1e-3 * self->told.first_nominals[i]) warn_of_loss(self, i, x);
    return 0.0;
}

static void watch_cultures(Instance *self) { EACH_STATE(i) self->told.floors[i] = floor_at(self, i); }

static void forget_importer(Instance *self) {
    memset(&self->told, 0, sizeof self->told);
    EACH_STATE(i) self->told.nominals[i] = self->told.first_nominals[i] = NOMINALS[i];
}

/* At a point that the integrator has accepted. */
static void check_cultures(Instance *self) {
    EACH_STATE(i) {
        const double x = self->run.v[i], limit = resolution(self, self->told.first_nominals[i]);
        if (self->told.floors[i] > 0.0 && x <= 2.0 * limit) warn_of_loss(self, i, x);
    }
}

/* Positive while every culture is above its floor. */
static double culture_indicator(const Instance *self) {
    double least = 1.0;
    EACH_STATE(i) if (self->told.floors[i] > 0.0) least = minimum(least, self->run.v[i] / self->told.floors[i] - 1.0);
    return least;
}

/* Its change when the states change by dx. */
static inline double culture_indicator_tangent(const Instance *self, const double *dx) {
    const double least = culture_indicator(self), *floors = self->told.floors;
    EACH_STATE(i) if (floors[i] > 0.0 && self->run.v[i] / floors[i] - 1.0 == least) return dx[i] / floors[i];
    return 0.0;
}

/* At an event. Returns whether the nominals have changed. A culture that the importer's latest nominal cannot resolve
 * is watched no further, which would only chase noise. At the first event the importer may not have asked yet. */
static int follow_cultures(Instance *self, int is_first) {
    double *v = self->run.v;
    int changed = 0;
    EACH_STATE(i) {
        if (is_culture(i) && v[i] < 2.0 * EXTINCT) v[i] = 0.0;
        const int is_resolved = v[i] > 2.0 * resolution(self, self->told.nominals[i]);
        self->told.floors[i] = is_first || is_resolved ? floor_at(self, i) : 0.0;
        changed |= nominal_at(i, v[i]) != self->told.nominals[i];
    }
    return changed && (self->told.has_nominals || !is_first);
}

#else

static void watch_cultures(Instance *self) { (void)self; }

static void forget_importer(Instance *self) { (void)self; }

static void check_cultures(Instance *self) { (void)self; }

static double culture_indicator(const Instance *self) { return (void)self, 1.0; }

static inline double culture_indicator_tangent(const Instance *self, const double *dx) {
    return (void)self, (void)dx, 0.0;
}

static int follow_cultures(Instance *self, int is_first) { return (void)self, (void)is_first, 0; }

#endif

#endif
