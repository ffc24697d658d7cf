/* Getting and setting variables. Reading never advances the model. */
#ifndef BIOFMU_VALUES_H
#define BIOFMU_VALUES_H

#include "biofmu_evaluation.h"
#include "biofmu_instance.h"

/* With SHOWS_TIME, the time and the event indicators follow the model's variables. */
enum {
    TIME_REFERENCE = N_VALUES,
    FIRST_INDICATOR = N_VALUES + 1,
    N_REFERENCES = SHOWS_TIME ? FIRST_INDICATOR + N_INDICATORS : N_VALUES
};

static inline int is_appended(Reference reference) {
    return SHOWS_TIME && reference >= TIME_REFERENCE && reference < N_REFERENCES;
}

static const char *type_name(Type type) { return words()->types[type]; }

static inline const Variable *look_up(Instance *self, Reference reference, Type type) {
    if (reference < N_VALUES && VARIABLES[reference].type == type) return &VARIABLES[reference];
    if (reference < N_VALUES) {
        fail(self, "value reference %u is the %s %s, not a %s", reference, type_name(VARIABLES[reference].type),
             VARIABLES[reference].name, type_name(type));
    } else if (is_appended(reference)) {
        fail(self, "value reference %u is %s, which can only be read, as a %s", reference,
             reference == TIME_REFERENCE ? "the time" : "an event indicator", type_name(REAL));
    } else {
        fail(self, "unknown value reference %u; the last is %d", reference, N_REFERENCES - 1);
    }
    return NULL;
}

static inline Status get_value(Instance *self, Reference reference, Type type, double *value) {
    const Variable *variable = look_up(self, reference, type);
    if (!variable) return STATUS_ERROR;
    if (!is_given(variable)) {
        const unsigned wanted = variable->role == DERIVATIVE ? STALE_DERIVATIVES
                                : variable->role == CALCULATED ? STALE_OUTPUTS : STALE_START;
        const Status status = refresh(self, wanted | MAY_DISCARD);
        if (status != STATUS_OK) return status;
    }
    *value = self->run.v[variable->slot];
    return STATUS_OK;
}

/* An input outside its range is taken, with one warning. Masters start inputs at 0, so that value gets the warning
 * only while logging is on. One that is no number is an error only once it is needed. */
static void set_input(Instance *self, const Variable *variable, double value) {
    const int slot = variable->slot, is_missing = !is_finite(value);
    if (self->run.missing[slot] != is_missing) {
        self->run.missing[slot] = (unsigned char)is_missing;
        note_missing_inputs(self);
    }
    if (!is_missing) self->run.v[slot] = value;
    if (!is_missing && !is_in_range(variable, value) && (self->warnings_on || value != 0.0)) {
        warn(self, slot, "%s should be %s, but is %.10g", variable->name, variable->range, value);
    }
}

static Status set_parameter(Instance *self, const Variable *variable, double value) {
    if (variable->role == FIXED && !(self->run.phase & AT_START)) {
        return fail(self, "%s is a fixed parameter, and cannot change once the run has begun", variable->name);
    }
    if (!is_finite(value)) return fail(self, "%s must be a finite number, not %g", variable->name, value);
    if (!is_in_range(variable, value)) {
        return fail(self, "%s must be %s, not %.10g", variable->name, variable->range, value);
    }
    /* The time up to now has passed under the old value. */
    if (self->run.phase & (EVENT_MODE | CONTINUOUS_MODE) && kernel_catch_up(self) != STATUS_OK) return STATUS_ERROR;
    if (self->run.phase == BEFORE_STEP) self->run.phase = UNSTARTED;
    if (self->run.phase & OPEN) release_states(self, variable->slot, value);
    self->run.v[variable->slot] = value;
    self->stale |= STALE_RULES | STALE_TERMS;
    return STATUS_OK;
}

static inline Status set_value(Instance *self, Reference reference, Type type, double value) {
    const Variable *variable = look_up(self, reference, type);
    if (!variable) return STATUS_ERROR;
    if (variable->role == STATE) return set_state(self, variable->slot, value);
    if (!is_given(variable)) {
        return fail(self, "%s cannot be set: it is not a parameter, an input or a continuous state", variable->name);
    }
    if (variable->role == INPUT) set_input(self, variable, value);
    else if (value == self->run.v[variable->slot]) return STATUS_OK;
    else if (set_parameter(self, variable, value) != STATUS_OK) return STATUS_ERROR;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES | (self->run.phase & OPEN ? STALE_START : 0);
    return STATUS_OK;
}

/* A discarded state does not keep the values after it from being set. */
static Status set_reals(Instance *self, const Reference vr[], size_t n, const double values[]) {
    Status result = STATUS_OK;
    for (size_t i = 0; i < n; i++) {
        const Status status = set_value(self, vr[i], REAL, values[i]);
        if (status == STATUS_ERROR) return status;
        if (status == STATUS_DISCARD) result = status;
    }
    if (result == STATUS_DISCARD) self->stale |= STATES_REFUSED;
    return result;
}

/* The Real variable at vr[i], if there is one. */
static inline const Variable *real_at(const Reference vr[], size_t i) {
    return vr[i] < N_VALUES && VARIABLES[vr[i]].type == REAL ? &VARIABLES[vr[i]] : NULL;
}

/* The usual case, a running instance asked for stored values. Returns 0 if the call needs get_value. */
static inline int get_usual_reals(const Instance *self, const Reference vr[], size_t n, double values[]) {
    if (!(self->run.phase & RUNNING)) return 0;
    for (size_t i = 0; i < n; i++) {
        const Variable *variable = real_at(vr, i);
        if (!variable || is_derived(variable)) return 0;
        values[i] = self->run.v[variable->slot];
    }
    return 1;
}

/* The usual case, a running instance given inputs within their ranges. Returns 0 if the call needs set_reals. */
static inline int set_usual_reals(Instance *self, const Reference vr[], size_t n, const double values[]) {
    if (!(self->run.phase & RUNNING) || self->stale & INPUT_MISSING) return 0;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    for (size_t i = 0; i < n; i++) {
        const Variable *variable = real_at(vr, i);
        if (!variable || variable->role != INPUT || !is_in_range(variable, values[i])) return 0;
        self->run.v[variable->slot] = values[i];
    }
    return 1;
}

static Status get_whole(Instance *self, const Reference vr[], size_t n, Type type, int values[]) {
    for (size_t i = 0; i < n; i++) {
        double value = 0.0;
        const Status status = get_value(self, vr[i], type, &value);
        if (status != STATUS_OK) return status;
        if (type == INTEGER && fabs(value + 0.5) > 2147483648.0) {
            return fail(self, "%s is %.10g, which no %s holds", VARIABLES[vr[i]].name, value, type_name(type));
        }
        values[i] = type == BOOLEAN ? value != 0.0 : (int)value;
    }
    return STATUS_OK;
}

static Status set_whole(Instance *self, const Reference vr[], size_t n, Type type, const int values[]) {
    for (size_t i = 0; i < n; i++) {
        const double value = type == BOOLEAN ? values[i] != 0 : values[i];
        if (set_value(self, vr[i], type, value) != STATUS_OK) return STATUS_ERROR;
    }
    return STATUS_OK;
}

#endif
