/* The random calls whose form depends on the version, for FMI 3.0. */

static Status enter(void) {
    const Experiment e = any_experiment();
    return move_to(EXIT, e.start,
                   fmu->EnterInitializationMode(run.c, e.has_tolerance, e.tolerance, e.start, e.has_stop, e.stop));
}

static Status set_up(void) { return enter(); }

/* Mostly the right length of an array of values. */
static size_t length_for(size_t n) { return one_in(4) ? below(5) : n; }

/* Now and then the master passes over an event that it was told of. */
static Status step(double point, double size) {
    Boolean *event = flags(1), *terminate = flags(1), *early = flags(1);
    double *time = reals(1);
    const Status status = fmu->DoStep(run.c, point, size, one_in(2), event, terminate, early, time);
    if (status != fmi3OK) return status;
    const StepEnd end = {event && *event, terminate && *terminate, early && *early, time ? *time : point + size};
    if (early && time) check_step_end(&run, point, size, end);
    stepped = 1;
    return move_to(end.event && !one_in(8) ? EVENT : STEP, end.time, status);
}

static Status update(void) {
    Boolean *again = flags(1), *has_next = flags(1);
    double *next_time = reals(1);
    const Status status = fmu->UpdateDiscreteStates(run.c, again, flags(1), flags(1), flags(1), has_next, next_time);
    if (has_next && *has_next && next_time) finite_results(status, next_time, 1);
    return move_to(again && *again ? UPDATE : CONTINUE, place.time, status);
}

static Status leave_event_mode(void) {
    if (run.exchange) return move_to(INTEGRATE, place.time, fmu->EnterContinuousTimeMode(run.c));
    return move_to(STEP, place.time, fmu->EnterStepMode(run.c));
}

/* For one known and one unknown, the two kinds of derivative are the same number. */
static Status differentiate(void) {
    const Reference known = (one_in(3) ? any_variable() : settable_variable())->reference;
    const Reference unknown = any_variable()->reference;
    const double seed = around(1.0, 4);
    double adjoint, forward;
    Status status = fmu->GetAdjointDerivative(run.c, &unknown, 1, &known, 1, &seed, 1, &adjoint, 1);
    if (finite_results(status, &adjoint, 1) != fmi3OK) return status;
    status = fmu->GetDirectionalDerivative(run.c, &unknown, 1, &known, 1, &seed, 1, &forward, 1);
    if (finite_results(status, &forward, 1) == fmi3OK && seed == 1.0) {
        REQUIRE(fabs(adjoint - forward) <= 1e-9 * fabs(forward));
    }
    return status;
}

static Status any_derivative(void) {
    const int is_adjoint = one_in(2);
    const size_t n_unknowns = below(4), n_knowns = below(4);
    const size_t n_seeds = length_for(is_adjoint ? n_unknowns : n_knowns);
    const size_t n = length_for(is_adjoint ? n_knowns : n_unknowns);
    const Reference *unknowns = references(n_unknowns), *knowns = references(n_knowns);
    double *seeds = reals(n_seeds), *results = reals(n);
    fmi3GetAdjointDerivativeTYPE *derive = is_adjoint ? fmu->GetAdjointDerivative : fmu->GetDirectionalDerivative;
    const Status status = derive(run.c, unknowns, n_unknowns, knowns, n_knowns, seeds, n_seeds, results, n);
    return finite_results(status, results, n);
}

/* No FMU has an array, a clock, or a variable of most types, so such a call must never seem to have worked. */
static Status only_if(int may_succeed, Status status) {
    REQUIRE(may_succeed || status != fmi3OK);
    return status;
}

static Status any_access(void) {
    void *c = run.c;
    const size_t n = below(4), m = length_for(n);
    const Reference *vr = references(n);
    const int gets = one_in(2);
    double *values = reals(m);
#define ACCESS(type, array) (gets ? fmu->Get##type(c, vr, n, array, m) : fmu->Set##type(c, vr, n, array, m))
#define ABSENT(type) only_if(n == 0, ACCESS(type, block(m, sizeof(fmi3##type))))
    switch (below(20)) {
    case 0: return ABSENT(Float32);
    case 1: return ABSENT(Int8);
    case 2: return ABSENT(UInt8);
    case 3: return ABSENT(Int16);
    case 4: return ABSENT(UInt16);
    case 5: return ABSENT(UInt32);
    case 6: return ABSENT(Int64);
    case 7: return ABSENT(UInt64);
    case 8: return only_if(n == 0, ACCESS(String, strings(m)));
    case 9: return only_if(n == 0, fmu->GetBinary(c, vr, n, block(m, sizeof(size_t)), block(m, sizeof(fmi3Binary)), m));
    case 10: return only_if(n == 0, fmu->SetBinary(c, vr, n, block(m, sizeof(size_t)), block(m, sizeof(void *)), m));
    case 11: case 12: return only_if(m == n, ACCESS(Int32, integers(m)));
    case 13: case 14: return only_if(m == n, ACCESS(Boolean, flags(m)));
    default: return finite_results(only_if(m == n, ACCESS(Float64, values)), values, gets ? m : 0);
    }
}

static Status any_clock_call(size_t n) {
    void *c = run.c;
    const Reference *vr = references(n);
    fmi3UInt64 *counters = block(n, sizeof *counters), *resolutions = block(n, sizeof *resolutions);
    fmi3IntervalQualifier *qualifiers = block(n, sizeof *qualifiers);
    switch (below(10)) {
    case 0: return fmu->GetClock(c, vr, n, flags(n));
    case 1: return fmu->SetClock(c, vr, n, flags(n));
    case 2: return fmu->GetIntervalDecimal(c, vr, n, reals(n), qualifiers);
    case 3: return fmu->GetIntervalFraction(c, vr, n, counters, resolutions, qualifiers);
    case 4: return fmu->GetShiftDecimal(c, vr, n, reals(n));
    case 5: return fmu->GetShiftFraction(c, vr, n, counters, resolutions);
    case 6: return fmu->SetIntervalDecimal(c, vr, n, reals(n));
    case 7: return fmu->SetIntervalFraction(c, vr, n, counters, resolutions);
    case 8: return fmu->SetShiftDecimal(c, vr, n, reals(n));
    default: return fmu->SetShiftFraction(c, vr, n, counters, resolutions);
    }
}

static Status read_all_indicators(void) {
    size_t n = 0;
    const Status status = fmu->GetNumberOfEventIndicators(run.c, one_in(20) ? NULL : &n);
    double *values = reals(n);
    return status == fmi3OK ? finite_results(fmu->GetEventIndicators(run.c, values, n), values, n) : status;
}

static Status any_call_of_this_version(void) {
    void *c = run.c;
    const size_t n = below(4);
    const Reference one = any_variable()->reference;
    switch (below(24)) {
    case 0: return fmu->EnterConfigurationMode(c);
    case 1: return fmu->ExitConfigurationMode(c);
    case 2: return fmu->EvaluateDiscreteStates(c);
    case 3: return fmu->EnterStepMode(c);
    case 4: return only_if(0, fmu->ActivateModelPartition(c, one, extreme()));
    case 5: return fmu->GetNumberOfContinuousStates(c, block(1, sizeof(size_t)));
    case 6: return only_if(0, fmu->GetNumberOfVariableDependencies(c, one, block(1, sizeof(size_t))));
    case 7: return fmu->GetVariableDependencies(c, one, block(n, sizeof(size_t)), references(n),
                                                block(n, sizeof(size_t)), block(n, sizeof(fmi3DependencyKind)), n);
    case 8: return only_if(n == 0, fmu->GetOutputDerivatives(c, references(n), n, integers(n), reals(n), n));
    case 9: return read_all_indicators();
    case 10: case 11: return only_if(n == 0, any_clock_call(n));
    case 12: case 13: case 14: return any_derivative();
    default: return any_access();
    }
}
