/* The random calls whose form depends on the version, for FMI 2.0. */

static Status set_up(void) {
    const Experiment e = any_experiment();
    const Status status = fmu->SetupExperiment(run.c, e.has_tolerance, e.tolerance, e.start, e.has_stop, e.stop);
    return move_to(ENTER, e.start, status);
}

static Status enter(void) { return move_to(EXIT, place.time, fmu->EnterInitializationMode(run.c)); }

static Status step(double point, double size) {
    const Status status = fmu->DoStep(run.c, point, size, one_in(2));
    stepped |= status == fmi2OK;
    return move_to(STEP, point + size, status);
}

static Status update(void) {
    fmi2EventInfo *info = block(1, sizeof *info);
    const Status status = fmu->NewDiscreteStates(run.c, info);
    if (status == fmi2OK && info->nextEventTimeDefined) finite_results(status, &info->nextEventTime, 1);
    return move_to(CONTINUE, place.time, status);
}

static Status leave_event_mode(void) { return move_to(INTEGRATE, place.time, fmu->EnterContinuousTimeMode(run.c)); }

static Status differentiate(void) {
    const Reference known = settable_variable()->reference, unknown = any_variable()->reference;
    const double seed = around(1.0, 4);
    double result;
    return finite_results(fmu->GetDirectionalDerivative(run.c, &unknown, 1, &known, 1, &seed, &result), &result, 1);
}

static Status any_call_of_this_version(void) {
    void *c = run.c;
    const size_t n = below(4);
    const fmi2StatusKind kind = (fmi2StatusKind)below(5);
    const Reference *vr = references(n), *more = references(n);
    double *values = reals(n), *seeds = reals(n), number = 0.0;
    int *wholes = integers(n);
    switch (below(17)) {
    case 0: return finite_results(fmu->GetReal(c, vr, n, values), values, n);
    case 1: return fmu->GetInteger(c, vr, n, wholes);
    case 2: return fmu->GetBoolean(c, vr, n, wholes);
    case 3: return fmu->GetString(c, vr, n, strings(n));
    case 4: return fmu->SetReal(c, vr, n, values);
    case 5: return fmu->SetInteger(c, vr, n, wholes);
    case 6: return fmu->SetBoolean(c, vr, n, wholes);
    case 7: return fmu->SetString(c, vr, n, strings(n));
    case 8: return finite_results(fmu->GetDirectionalDerivative(c, vr, n, more, n, seeds, values), values, n);
    case 9: return fmu->SetRealInputDerivatives(c, vr, n, wholes, values);
    case 10: return fmu->GetRealOutputDerivatives(c, vr, n, wholes, values);
    case 11: return fmu->CancelStep(c);
    case 12: return fmu->GetStatus(c, kind, block(1, sizeof(Status)));
    case 13: return finite_results(fmu->GetRealStatus(c, kind, &number), &number, 1);
    case 14: return fmu->GetIntegerStatus(c, kind, integers(1));
    case 15: return fmu->GetBooleanStatus(c, kind, integers(1));
    default: return fmu->GetStringStatus(c, kind, strings(1));
    }
}
