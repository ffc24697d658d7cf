/* The Model Exchange interface. Samples are time events, and there are no others. */

enum { EXCHANGING = EVENT_MODE | CONTINUOUS_MODE };

EXPORT fmi2Status fmi2EnterEventMode(fmi2Component c) {
    Instance *self = enter(c, "fmi2EnterEventMode", EXCHANGING, 1);
    if (!self) return fmi2Error;
    self->run.phase = EVENT_MODE;
    return fmi2OK;
}

EXPORT fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    Instance *self = enter(c, "fmi2NewDiscreteStates", EVENT_MODE, info != NULL);
    if (!self || refresh(self, STALE_RULES) != fmi2OK) return fmi2Error;
    memset(info, 0, sizeof *info);
#if IS_SAMPLED
    const double period = self->run.v[V_samplePeriod];
    const double slack = time_slack(&self->run, period, period);
    if (check_sample_count(self, 0.0) != fmi2OK) return fmi2Error;
    while (time_to_sample(&self->run) <= slack) {
        if (take_sample(self) != fmi2OK) return fmi2Error;
        info->valuesOfContinuousStatesChanged = N_STATES > 0;
    }
    info->nextEventTime = minimum(self->run.start_time + (double)self->run.samples * period, DBL_MAX);
    if (info->nextEventTime <= self->run.time) {
        return fail(self, "samplePeriod = %.10g s is too short to move t = %.10g s forward", period, self->run.time);
    }
    info->nextEventTimeDefined = fmi2True;
#endif
    return fmi2OK;
}

EXPORT fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    Instance *self = enter(c, "fmi2EnterContinuousTimeMode", EVENT_MODE, 1);
    if (!self || refresh(self, STALE_RULES) != fmi2OK) return fmi2Error;
    self->run.phase = CONTINUOUS_MODE;
    return fmi2OK;
}

EXPORT fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_earlier_state, fmi2Boolean *event,
                                              fmi2Boolean *terminate) {
    (void)no_earlier_state;
    if (!enter(c, "fmi2CompletedIntegratorStep", CONTINUOUS_MODE, event && terminate)) return fmi2Error;
    *event = *terminate = fmi2False;
    return fmi2OK;
}

EXPORT fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    Instance *self = enter(c, "fmi2SetTime", STARTING | EXCHANGING, 1);
    if (!self) return fmi2Error;
    if (self->run.interface_type != fmi2ModelExchange) return fail(self, "fmi2SetTime is for Model Exchange only");
    if (!is_finite(time)) return fail(self, "time must be a finite number, not %g", time);
    self->run.time = time;
    return fmi2OK;
}

/* Like enter, for a function that takes a vector of n numbers where the model has `expected`. */
static Instance *enter_with_vector(fmi2Component c, const char *function, unsigned phases, const fmi2Real *vector,
                                   size_t n, int expected) {
    Instance *self = enter(c, function, phases, n == 0 || vector);
    if (self && self->run.interface_type != fmi2ModelExchange) fail(self, "%s is for Model Exchange only", function);
    else if (self && n != (size_t)expected) fail(self, "%s takes %d values, not %.0f", function, expected, (double)n);
    else return self;
    return NULL;
}

EXPORT fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2SetContinuousStates", EXCHANGING, x, n, N_STATES);
    if (!self) return fmi2Error;
#if N_STATES > 0
    EACH_STATE(i) {
        const char *name = VARIABLES[STATE_REFERENCES[i]].name;
        if (!is_finite(x[i])) return fail(self, "%s must be a finite number, not %g", name, x[i]);
    }
    EACH_STATE(i) self->run.v[i] = x[i];
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
#endif
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetContinuousStates", READABLE, x, n, N_STATES);
    if (!self || refresh(self, STALE_START) != fmi2OK) return fmi2Error;
    for (size_t i = 0; i < n; i++) x[i] = self->run.v[i];
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real derivatives[], size_t n) {
    Instance *self = enter_with_vector(c, "fmi2GetDerivatives", READABLE, derivatives, n, N_STATES);
    if (!self || refresh(self, STALE_DERIVATIVES) != fmi2OK) return fmi2Error;
    for (size_t i = 0; i < n; i++) derivatives[i] = self->run.v[N_STATES + i];
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real nominals[], size_t n) {
    if (!enter_with_vector(c, "fmi2GetNominalsOfContinuousStates", ANY_PHASE, nominals, n, N_STATES)) return fmi2Error;
#if N_STATES > 0
    EACH_STATE(i) nominals[i] = NOMINALS[i];
#endif
    return fmi2OK;
}

EXPORT fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real indicators[], size_t n) {
    return enter_with_vector(c, "fmi2GetEventIndicators", READABLE, indicators, n, 0) ? fmi2OK : fmi2Error;
}
