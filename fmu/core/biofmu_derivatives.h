/* Directional and adjoint derivatives, by states, memories, inputs, parameters and, with SHOWS_TIME, the time.
 * Until initialization ends, a parameter or an input also acts through the start values. After it, states are held. */
#ifndef BIOFMU_DERIVATIVES_H
#define BIOFMU_DERIVATIVES_H

#include "biofmu_cultures.h"
#include "biofmu_evaluation.h"
#include "biofmu_values.h"

static inline int is_time(Reference reference) { return SHOWS_TIME && reference == TIME_REFERENCE; }

static const char *name_of(Reference reference) {
    return reference < N_VALUES ? VARIABLES[reference].name : is_time(reference) ? "time" : "an event indicator";
}

static Status check_seeds(Instance *self, const Reference seeded[], size_t n, const double seeds[]) {
    for (size_t i = 0; i < n; i++) {
        if (!is_finite(seeds[i])) return fail(self, "the seed of %s is not finite", name_of(seeded[i]));
    }
    return STATUS_OK;
}

/* Checks the references, and brings the unknowns up to date. */
static Status prepare_sweeps(Instance *self, const Reference unknowns[], size_t n_unknowns, const Reference knowns[],
                             size_t n_knowns) {
    unsigned needed = MAY_DISCARD;
    for (size_t i = 0; i < n_knowns; i++) {
        if (is_time(knowns[i])) continue;
        if (!is_appended(knowns[i]) && !look_up(self, knowns[i], REAL)) return STATUS_ERROR;
        if (is_appended(knowns[i]) || is_derived(&VARIABLES[knowns[i]])) {
            return fail(self, "cannot differentiate by %s: it is calculated", name_of(knowns[i]));
        }
    }
    for (size_t i = 0; i < n_unknowns; i++) {
        if (is_appended(unknowns[i])) continue;
        const Variable *unknown = look_up(self, unknowns[i], REAL);
        if (!unknown) return STATUS_ERROR;
        needed |= unknown->role == DERIVATIVE ? STALE_DERIVATIVES : unknown->role == CALCULATED ? STALE_OUTPUTS : 0;
    }
    return refresh(self, needed);
}

/* An indicator is its argument's margin, with the sign that switch_indicators gives it. */
static void indicator_tangents(Instance *self, const double *dv, double *tangents) {
    const double *v = self->run.v;
    Watch *watch = &self->work.watch;
    double changes[N_SWITCHES + 1] = {0};
    Reading reading;
    *tangents++ = self->run.phase & (OPEN | BEFORE_EVENT) ? dv[AT_TIME] * TIME_UNIT
                                                          : culture_indicator_tangent(self, dv);
    if (N_WATCHED == 0) return;
    model_bounds(v, watch->lower, watch->upper);
    read_switches(v, v, self->work.rates, v[AT_TIME], &reading);
    model_argument_tangent(v, dv, changes);
    EACH_WATCHED(i) {
        const double argument = reading.arguments[i];
        const double change = is_finite(argument) ? -outward(watch, i, argument) * changes[i] : 0.0;
        *tangents++ = fmod(v[AT_SWITCHES + i], 2.0) != 0.0 ? change : -change;
    }
}

/* Leaves the change of each value in self->scratch, and that of the time and of each indicator in `appended`. */
static void sweep(Instance *self, const Reference knowns[], size_t n, const double seeds[], double *appended) {
    const int is_settled = !(self->run.phase & (OPEN | BEFORE_EVENT));
    double *dv = self->scratch, held[N_SWITCHES + 1];
    memset(dv, 0, sizeof self->scratch);
    appended[0] = 0.0;
    for (size_t i = 0; i < n; i++) {
        if (is_time(knowns[i])) appended[0] += seeds[i];
        else if (is_given(&VARIABLES[knowns[i]])) dv[VARIABLES[knowns[i]].slot] += seeds[i];
    }
    if (self->run.phase & STARTING) start_tangent(self, dv);
    for (size_t i = 0; i < n; i++) {
        if (!is_time(knowns[i]) && !is_given(&VARIABLES[knowns[i]])) dv[VARIABLES[knowns[i]].slot] += seeds[i];
    }
    if (SHOWS_TIME) dv[AT_TIME] = appended[0] / TIME_UNIT;
    if (SHOWS_TIME && is_settled) indicator_tangents(self, dv, appended + 1);
    follow_switches(self, held);
    if (SHOWS_TIME && !is_settled) indicator_tangents(self, dv, appended + 1);
    model_tangent(self->run.v, dv);
    put_back_switches(self, held);
}

/* After a sweep. */
static inline Status read_change(Instance *self, Reference unknown, const double *appended, double *result) {
    const double change = is_appended(unknown) ? appended[unknown - TIME_REFERENCE]
                                               : self->scratch[VARIABLES[unknown].slot];
    if (!is_finite(change)) {
        return refuse(self, MAY_DISCARD, "the derivative of %s is not finite here", name_of(unknown));
    }
    *result = change;
    return STATUS_OK;
}

/* The Jacobian times the seeds of the knowns. */
static Status differentiate(Instance *self, const Reference unknowns[], size_t n_unknowns, const Reference knowns[],
                            size_t n_knowns, const double seeds[], double results[]) {
    double appended[1 + N_INDICATORS];
    Status status = prepare_sweeps(self, unknowns, n_unknowns, knowns, n_knowns);
    if (status == STATUS_OK) status = check_seeds(self, knowns, n_knowns, seeds);
    if (status == STATUS_OK) sweep(self, knowns, n_knowns, seeds, appended);
    for (size_t i = 0; i < n_unknowns && status == STATUS_OK; i++) {
        status = read_change(self, unknowns[i], appended, &results[i]);
    }
    return status;
}

/* The seeds of the unknowns times the Jacobian. This is no reverse sweep: it costs a forward one for each known. */
static inline Status differentiate_adjoint(Instance *self, const Reference unknowns[], size_t n_unknowns,
                                           const Reference knowns[], size_t n_knowns, const double seeds[],
                                           double results[]) {
    const double one = 1.0;
    double appended[1 + N_INDICATORS];
    Status status = prepare_sweeps(self, unknowns, n_unknowns, knowns, n_knowns);
    if (status == STATUS_OK) status = check_seeds(self, unknowns, n_unknowns, seeds);
    for (size_t k = 0; k < n_knowns && status == STATUS_OK; k++) {
        double sum = 0.0, change = 0.0;
        sweep(self, &knowns[k], 1, &one, appended);
        for (size_t i = 0; i < n_unknowns && status == STATUS_OK; i++) {
            if (seeds[i] != 0.0) status = read_change(self, unknowns[i], appended, &change);
            sum += seeds[i] * change;
        }
        if (status != STATUS_OK) break;
        if (is_finite(sum)) results[k] = sum;
        else status = refuse(self, MAY_DISCARD, "the derivative by %s is not finite here", name_of(knowns[k]));
    }
    return status;
}

#endif
