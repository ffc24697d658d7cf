/* The co-simulation interface. A step allocates nothing and calls nothing but libm, unless it fails. */

static inline fmi2Status advance(Instance *self, double seconds, long *budget) {
#if N_STATES > 0
    const Outcome outcome = integrate(self->run.v, seconds, &self->run.solver, &self->work, budget);
    if (outcome.cause) {
        return fail(self, "the solver failed on %s in the step from t = %.10g s: %s",
                    VARIABLES[STATE_REFERENCES[outcome.state]].name, self->run.time, outcome.cause);
    }
#else
    (void)self, (void)seconds, (void)budget;
#endif
    return fmi2OK;
}

/* A sample at the beginning of the step belongs to this step, and one at its end to the next. */
static inline fmi2Status run_step(Instance *self, double step) {
    long budget = MAX_SOLVER_STEPS_PER_CALL;
    double done = 0.0;
#if IS_SAMPLED
    const double slack = time_slack(&self->run, step, minimum(step, self->run.v[V_samplePeriod]));
    if (check_sample_count(self, step) != fmi2OK) return fmi2Error;
    for (double due = time_to_sample(&self->run); due < step - slack; due = time_to_sample(&self->run)) {
        if (due > done + slack) {
            budget += SOLVER_STEPS_PER_SAMPLE;
            if (advance(self, due - done, &budget) != fmi2OK) return fmi2Error;
            done = due;
        }
        if (take_sample(self) != fmi2OK) return fmi2Error;
    }
#endif
    return advance(self, step - done, &budget);
}

/* All but a step that begins exactly where the last one ended and stays before the stop time. */
static GENERAL fmi2Status check_unusual_step(Instance *self, double point, double step) {
    if (!(step > 0.0 && is_finite(point + step) && point + step > point)) {
        return fail(self, "cannot take a step of %.10g s from t = %.10g s: it must move time forward", step, point);
    }
    const double slack = time_slack(&self->run, step, minimum(step, 1.0)) + 4.0 * DBL_EPSILON * fabs(point + step);
    if (fabs(point - self->run.time) > slack) {
        return fail(self, "the step begins at t = %.15g s, but the FMU is at %.15g s", point, self->run.time);
    }
    if (point + step > self->stop_time + slack) {
        return fail(self, "the step ends at t = %.15g s, after the stop time %.15g s", point + step, self->stop_time);
    }
    return fmi2OK;
}

EXPORT fmi2Status fmi2DoStep(fmi2Component c, fmi2Real point, fmi2Real step, fmi2Boolean no_earlier_state) {
    Instance *self = enter(c, "fmi2DoStep", STEPPING, 1);
    const double end = point + step;
    (void)no_earlier_state;
    if (!self) return fmi2Error;
    if (!(point == self->run.time && end > point && end <= self->stop_time)) {
        if (check_unusual_step(self, point, step) != fmi2OK) return fmi2Error;
    }
    if (self->stale & STALE_RULES && refresh(self, STALE_RULES) != fmi2OK) return fmi2Error;
    self->run.time = point;
    self->stale |= STALE_OUTPUTS | STALE_DERIVATIVES;
    if (run_step(self, step) != fmi2OK) return fmi2Error;
    self->run.time = end;
    return fmi2OK;
}

static fmi2Status unsupported(fmi2Component c, const char *function, const char *capability) {
    return c ? fail((Instance *)c, "%s is not supported: see %s in the model description", function, capability)
             : fmi2Error;
}

EXPORT fmi2Status fmi2CancelStep(fmi2Component c) { return unsupported(c, "fmi2CancelStep", "canRunAsynchronuously"); }

EXPORT fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                              const fmi2Integer orders[], const fmi2Real values[]) {
    (void)vr, (void)n, (void)orders, (void)values;
    return unsupported(c, "fmi2SetRealInputDerivatives", "canInterpolateInputs");
}

EXPORT fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                               const fmi2Integer orders[], fmi2Real values[]) {
    (void)vr, (void)n, (void)orders, (void)values;
    return unsupported(c, "fmi2GetRealOutputDerivatives", "maxOutputDerivativeOrder");
}

/* The standard's answer to a status that an FMU does not keep is fmi2Discard. */
static fmi2Status query_status(fmi2Component c, const char *function, const void *value, int is_kept) {
    if (!enter(c, function, STEPPING | TERMINATED | FAILED, value != NULL)) return fmi2Error;
    return is_kept ? fmi2OK : fmi2Discard;
}

EXPORT fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    const fmi2Status status = query_status(c, "fmi2GetRealStatus", value, kind == fmi2LastSuccessfulTime);
    if (status == fmi2OK) *value = ((Instance *)c)->run.time;
    return status;
}

EXPORT fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    const fmi2Status status = query_status(c, "fmi2GetBooleanStatus", value, kind == fmi2Terminated);
    if (status == fmi2OK) *value = fmi2False;
    return status;
}

EXPORT fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) {
    (void)kind;
    return query_status(c, "fmi2GetStatus", value, 0);
}

EXPORT fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) {
    (void)kind;
    return query_status(c, "fmi2GetIntegerStatus", value, 0);
}

EXPORT fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) {
    (void)kind;
    return query_status(c, "fmi2GetStringStatus", value, 0);
}
