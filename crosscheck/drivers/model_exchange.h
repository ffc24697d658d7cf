/* A small Model Exchange master: the classical Runge-Kutta method, with its error estimated by step doubling.
 * It looks for events at the start of each of the case's steps, where all samples fall. */
enum { MAX_STATES = 256 };
#define TOLERANCE 1e-11

static void runge_kutta(const Run *run, double time, double h, const double *x, double *result) {
    static const double NODES[] = {0.0, 0.5, 0.5, 1.0}, WEIGHTS[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const int n = run->fmu->n_states;
    double stage[MAX_STATES], rates[MAX_STATES];
    memcpy(result, x, n * sizeof *x);
    for (int s = 0; s < 4; s++) {
        for (int i = 0; i < n; i++) stage[i] = s == 0 ? x[i] : x[i] + NODES[s] * h * rates[i];
        OK(run->fmu->SetTime(run->c, time + NODES[s] * h));
        OK(run->fmu->SetContinuousStates(run->c, stage, n));
        OK(run->fmu->GetContinuousStateDerivatives(run->c, rates, n));
        for (int i = 0; i < n; i++) result[i] += WEIGHTS[s] * h * rates[i];
    }
}

static void integrate(const Run *run, double time, double left) {
    const int n = run->fmu->n_states;
    double x[MAX_STATES], nominals[MAX_STATES], coarse[MAX_STATES], middle[MAX_STATES], fine[MAX_STATES];
    REQUIRE(n <= MAX_STATES);
    OK(run->fmu->GetContinuousStates(run->c, x, n));
    OK(run->fmu->GetNominalsOfContinuousStates(run->c, nominals, n));
    for (double h = left / 64; left > 0.0; h = fmin(h, left)) {
        double error = 1e-3;
        runge_kutta(run, time, h, x, coarse);
        runge_kutta(run, time, h / 2, x, middle);
        runge_kutta(run, time + h / 2, h / 2, middle, fine);
        for (int i = 0; i < n; i++) {
            error = fmax(error, fabs(fine[i] - coarse[i]) / (TOLERANCE * (fabs(x[i]) + 1e-4 * nominals[i])));
        }
        if (error <= 1.0) {
            Boolean event, terminate;
            memcpy(x, fine, n * sizeof *x);
            time += h;
            left -= h;
            OK(run->fmu->SetContinuousStates(run->c, x, n));
            OK(run->fmu->CompletedIntegratorStep(run->c, 1, &event, &terminate));
            REQUIRE(!event && !terminate);
        }
        h *= fmax(0.1, 0.9 * pow(error, -0.2));
    }
}

/* Begins and ends in event mode. */
static void advance_model(Run *run, int steps) {
    for (; steps > 0; steps--, run->steps++) {
        const double time = run->steps * run->fmu->step, end = time + run->fmu->step;
        Update update;
        apply_changes(run);
        OK(update_once(run, &update));
        REQUIRE(!update.again && !update.terminate && (!update.has_next_time || update.next_time >= end));
        OK(run->fmu->EnterContinuousTimeMode(run->c));
        if (run->fmu->n_states > 0) integrate(run, time, run->fmu->step);
        OK(run->fmu->SetTime(run->c, end));
        OK(run->fmu->EnterEventMode(run->c));
    }
}
