/* Getting and setting variables, and directional derivatives. Reading never advances the model. */

static const char *const TYPE_NAMES[] = {"Real", "Integer", "Boolean", "String"};

/* Replaces what is not finite by 0, so that no later read or saved state sees it, and reports the first. */
static RARE fmi2Status refuse_non_finite(Instance *self, double *values) {
    const char *first = NULL;
    for (int i = 0; i < N_VALUES; i++) {
        if (is_finite(values[VARIABLES[i].slot])) continue;
        values[VARIABLES[i].slot] = 0.0;
        first = first ? first : VARIABLES[i].name;
    }
    return fail(self, "%s is not finite at t = %.10g s; check the inputs and parameters", first, self->run.time);
}

static fmi2Status check_finite(Instance *self, double *values) {
    int finite = 1;
    for (int i = 0; i < N_VALUES; i++) finite &= is_finite(values[i]);
    return finite ? fmi2OK : refuse_non_finite(self, values);
}

/* Works out those of the `wanted` parts that are stale. Start values come first, since the others read them. */
static GENERAL fmi2Status refresh(Instance *self, unsigned wanted) {
    double *v = self->run.v;
    const unsigned due = self->stale & (wanted | STALE_START);
    if (!due) return fmi2OK;
    if (due & STALE_RULES) {
        const char *broken = model_broken_rule(v);
        if (broken) return fail(self, "%s", broken);
    }
    if (due & STALE_START) model_start(v);
    if (due & STALE_OUTPUTS) model_outputs(v);
#if N_STATES > 0
    if (due & STALE_DERIVATIVES) {
        model_rates(v, v, self->work.rates);
        EACH_STATE(i) v[N_STATES + i] = self->work.rates[i] / TIME_UNIT;
    }
#endif
    if (check_finite(self, v) != fmi2OK) return fmi2Error;
    self->stale &= ~due;
    return fmi2OK;
}

static inline const Variable *look_up(Instance *self, fmi2ValueReference reference, Type type) {
    if (reference < N_VALUES && VARIABLES[reference].type == type) return &VARIABLES[reference];
    if (reference < N_VALUES) {
        fail(self, "value reference %u is the %s %s, not a %s", reference, TYPE_NAMES[VARIABLES[reference].type],
             VARIABLES[reference].name, TYPE_NAMES[type]);
    } else {
        fail(self, "unknown value reference %u; the last is %d", reference, N_VALUES - 1);
    }
    return NULL;
}

static inline fmi2Status get_value(Instance *self, fmi2ValueReference reference, Type type, double *value) {
    const Variable *variable = look_up(self, reference, type);
    if (!variable) return fmi2Error;
    if (variable->role > INPUT && (variable->role >= CALCULATED || self->run.phase & STARTING)) {
        if (!(self->run.phase & READABLE)) {
            return fail(self, "%s has no value before fmi2EnterInitializationMode", variable->name);
        }
        if (refresh(self, variable->role == DERIVATIVE ? STALE_DERIVATIVES : STALE_OUTPUTS) != fmi2OK) return fmi2Error;
    }
    *value = self->run.v[variable->slot];
    return fmi2OK;
}

static inline int is_in_range(const Variable *variable, double value) {
    return value >= variable->min && value <= variable->max;
}

static inline int is_usual_input(const Variable *variable, double value) {
    return variable->role == INPUT && is_in_range(variable, value);
}

/* All but an input within its range. An input outside it is taken, with one warning. Masters start inputs at 0, so
 * that value gets the warning only while logging is on. */
static fmi2Status check_unusual_set(Instance *self, const Variable *variable, double value) {
    if (variable->role > INPUT) {
        return fail(self, "%s cannot be set: it is neither a parameter nor an input", variable->name);
    }
    if (variable->role == FIXED && !(self->run.phase & STARTING)) {
        return fail(self, "%s is a fixed parameter, and cannot be set after initialization", variable->name);
    }
    if (!is_finite(value)) return fail(self, "%s must be a finite number, not %g", variable->name, value);
    if (variable->role != INPUT) {
        if (!is_in_range(variable, value)) {
            return fail(self, "%s must be %s, not %.10g", variable->name, variable->range, value);
        }
        self->stale |= STALE_RULES;
    } else if ((self->warnings_on || value != 0.0) && !self->warned[variable->slot]) {
        char text[256];
        self->warned[variable->slot] = 1;
        snprintf(text, sizeof text, "%s should be %s, but is %.10g", variable->name, variable->range, value);
        send_message(self->logger, self->environment, self->name, fmi2Warning, text);
    }
    return fmi2OK;
}

static inline fmi2Status set_value(Instance *self, fmi2ValueReference reference, Type type, double value) {
    const Variable *variable = look_up(self, reference, type);
    if (!variable) return fmi2Error;
    if (!is_usual_input(variable, value) && check_unusual_set(self, variable, value) != fmi2OK) return fmi2Error;
    self->run.v[variable->slot] = value;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES | (self->run.phase & STARTING ? STALE_START : 0);
    return fmi2OK;
}

static GENERAL fmi2Status get_reals(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real values[]) {
    Instance *self = enter(c, "fmi2GetReal", ANY_PHASE, n == 0 || (vr && values));
    if (!self) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        if (get_value(self, vr[i], REAL, &values[i]) != fmi2OK) return fmi2Error;
    }
    return fmi2OK;
}

static GENERAL fmi2Status set_reals(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Real values[]) {
    Instance *self = enter(c, "fmi2SetReal", STARTING | RUNNING, n == 0 || (vr && values));
    if (!self) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        if (set_value(self, vr[i], REAL, values[i]) != fmi2OK) return fmi2Error;
    }
    return fmi2OK;
}

/* The Real variable at vr[i], if there is one. */
static inline const Variable *real_at(const fmi2ValueReference vr[], size_t i) {
    return vr[i] < N_VALUES && VARIABLES[vr[i]].type == REAL ? &VARIABLES[vr[i]] : NULL;
}

/* The usual case is a running instance asked for stored values. */
EXPORT fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real values[]) {
    const Instance *self = (const Instance *)c;
    if (!(self && self->run.phase & RUNNING && vr && values)) return get_reals(c, vr, n, values);
    for (size_t i = 0; i < n; i++) {
        const Variable *variable = real_at(vr, i);
        if (!variable || variable->role >= CALCULATED) return get_reals(c, vr + i, n - i, values + i);
        values[i] = self->run.v[variable->slot];
    }
    return fmi2OK;
}

/* The usual case is a running instance given inputs within their ranges. */
EXPORT fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Real values[]) {
    Instance *self = (Instance *)c;
    if (!(self && self->run.phase & RUNNING && vr && values)) return set_reals(c, vr, n, values);
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    for (size_t i = 0; i < n; i++) {
        const Variable *variable = real_at(vr, i);
        if (!variable || !is_usual_input(variable, values[i])) return set_reals(c, vr + i, n - i, values + i);
        self->run.v[variable->slot] = values[i];
    }
    return fmi2OK;
}

static fmi2Status get_whole(Instance *self, const fmi2ValueReference vr[], size_t n, Type type, int values[]) {
    if (!self) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        double value = 0.0;
        if (get_value(self, vr[i], type, &value) != fmi2OK) return fmi2Error;
        if (type == INTEGER && fabs(value + 0.5) > 2147483648.0) {
            return fail(self, "%s is %.10g, which no Integer holds", VARIABLES[vr[i]].name, value);
        }
        values[i] = type == BOOLEAN ? value != 0.0 : (int)value;
    }
    return fmi2OK;
}

static fmi2Status set_whole(Instance *self, const fmi2ValueReference vr[], size_t n, Type type, const int values[]) {
    if (!self) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        if (set_value(self, vr[i], type, type == BOOLEAN ? values[i] != 0 : values[i]) != fmi2OK) return fmi2Error;
    }
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Integer values[]) {
    return get_whole(enter(c, "fmi2GetInteger", ANY_PHASE, n == 0 || (vr && values)), vr, n, INTEGER, values);
}

EXPORT fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Boolean values[]) {
    return get_whole(enter(c, "fmi2GetBoolean", ANY_PHASE, n == 0 || (vr && values)), vr, n, BOOLEAN, values);
}

EXPORT fmi2Status fmi2SetInteger(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Integer values[]) {
    return set_whole(enter(c, "fmi2SetInteger", STARTING | RUNNING, n == 0 || (vr && values)), vr, n, INTEGER, values);
}

EXPORT fmi2Status fmi2SetBoolean(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2Boolean values[]) {
    return set_whole(enter(c, "fmi2SetBoolean", STARTING | RUNNING, n == 0 || (vr && values)), vr, n, BOOLEAN, values);
}

/* No variable is a String, so only an empty request succeeds. */
static fmi2Status no_strings(Instance *self, const fmi2ValueReference vr[], size_t n) {
    return self && (n == 0 || look_up(self, vr[0], STRING)) ? fmi2OK : fmi2Error;
}

EXPORT fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2String values[]) {
    return no_strings(enter(c, "fmi2GetString", ANY_PHASE, n == 0 || (vr && values)), vr, n);
}

EXPORT fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2String values[]) {
    return no_strings(enter(c, "fmi2SetString", STARTING | RUNNING, n == 0 || (vr && values)), vr, n);
}

/* The knowns are parameters and inputs during initialization, and states and inputs after it. */
EXPORT fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t n_unknowns,
                                               const fmi2ValueReference knowns[], size_t n_knowns,
                                               const fmi2Real seeds[], fmi2Real results[]) {
    Instance *self = enter(c, "fmi2GetDirectionalDerivative", READABLE,
                           (n_unknowns == 0 || (unknowns && results)) && (n_knowns == 0 || (knowns && seeds)));
    if (!self || refresh(self, STALE_START) != fmi2OK) return fmi2Error;
    const int initializing = self->run.phase == INITIALIZING;
    double *dv = self->scratch;
    memset(dv, 0, sizeof self->scratch);
    for (size_t i = 0; i < n_knowns; i++) {
        const Variable *known = look_up(self, knowns[i], REAL);
        if (!known) return fmi2Error;
        if (initializing ? known->role > INPUT : known->role != INPUT && known->role != STATE) {
            return fail(self, "cannot differentiate by %s: it is neither an input nor a %s", known->name,
                        initializing ? "parameter" : "state");
        }
        if (!is_finite(seeds[i])) return fail(self, "the seed of %s is not finite", known->name);
        dv[known->slot] += seeds[i];
    }
    if (initializing) model_start_tangent(self->run.v, dv);
    model_tangent(self->run.v, dv);
    for (size_t i = 0; i < n_unknowns; i++) {
        const Variable *unknown = look_up(self, unknowns[i], REAL);
        if (!unknown) return fmi2Error;
        if (unknown->role <= INPUT) return fail(self, "cannot differentiate %s: it is not calculated", unknown->name);
        if (!is_finite(dv[unknown->slot])) return fail(self, "the derivative of %s is not finite here", unknown->name);
        results[i] = dv[unknown->slot];
    }
    return fmi2OK;
}
