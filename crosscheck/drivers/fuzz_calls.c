/* fuzz_calls FIRST_SEED COUNT CASE: random sequences of legal and illegal calls, in both interfaces.
 *
 * A call must end in OK with finite results, in Discard, or in Error with a message. Prints how many
 * sequences took a step in co-simulation and in Model Exchange, then how many calls were accepted and refused. */
#include "sequence.h"

#if FMI_VERSION == 2
#include "sequence_v2.h"
#else
#include "sequence_v3.h"
#endif

enum { CALLS_PER_SEQUENCE = 60 };

/* The calls of one integrator step, with states that are moved at random. */
static Status integrate(void) {
    const size_t n = fmu->n_states;
    const double time = place.time + around(fmu->step, 15);
    double *x = reals(n), *rates = reals(n);
    Boolean *event = flags(1), *terminate = flags(1);
    Status status = finite_results(fmu->GetContinuousStates(run.c, x, n), x, n);
    for (size_t i = 0; status == FMI(OK) && i < n; i++) x[i] = around(x[i], 8 * n);
    if (status == FMI(OK)) status = fmu->SetTime(run.c, time);
    if (status == FMI(OK)) status = fmu->SetContinuousStates(run.c, x, n);
    if (status == FMI(OK)) status = finite_results(fmu->GetContinuousStateDerivatives(run.c, rates, n), rates, n);
    if (status == FMI(OK)) status = fmu->CompletedIntegratorStep(run.c, 1, event, terminate);
    if (status != FMI(OK)) return status;
    stepped = 1;
    return move_to(one_in(2) ? INTEGRATE : EVENT, time, FMI(OK));
}

/* A vast step runs until the FMU's budget is spent, which takes as long as a thousand sequences. So few are taken. */
static Status any_step(void) {
    const double point = one_in(30) ? extreme() : place.time, size = around(fmu->step, 15);
    const int is_vast = isfinite(size) && size > 1e6 * fmu->step;
    return step(point, is_vast && !one_in(5) ? fmu->step : size);
}

static Status recover(void) {
    if (!snapshot || one_in(4)) return move_to(SET_UP, 0.0, fmu->Reset(run.c));
    return move_to(snapshot_place.stage, snapshot_place.time, fmu->SetFMUState(run.c, snapshot));
}

static Status call_of(Stage stage) {
    const int has_event_mode = run.exchange || run.uses_event_mode;
    switch (stage) {
    case SET_UP: return set_up();
    case ENTER: return enter();
    case EXIT: return move_to(has_event_mode ? UPDATE : STEP, place.time, fmu->ExitInitializationMode(run.c));
    case STEP: return any_step();
    case EVENT: return move_to(UPDATE, place.time, fmu->EnterEventMode(run.c));
    case UPDATE: return update();
    case CONTINUE: return leave_event_mode();
    case INTEGRATE: return integrate();
    default: return recover();
    }
}

/* Whatever has happened to an instance, it must take back its own saved state. */
static Status round_trip(void) {
    const Saved saved = save(&run);
    OK(restore(&run, saved));
    free(saved.bytes);
    return FMI(OK);
}

static Status any_call(void) {
    if (!one_in(3)) return any_call_of_this_version();
    void *c = run.c;
    const size_t n = below(4), n_states = one_in(4) ? n : (size_t)fmu->n_states;
    double *x = reals(n_states);
    switch (below(15)) {
    case 0: return fmu->SetDebugLogging(c, one_in(2), n, strings(n));
    case 1: return fmu->Terminate(c);
    case 2: return fmu->EnterEventMode(c);
    case 3: return fmu->EnterContinuousTimeMode(c);
    case 4: return fmu->SetTime(c, extreme());
    case 5: return fmu->SetContinuousStates(c, x, n_states);
    case 6: return finite_results(fmu->GetContinuousStates(c, x, n_states), x, n_states);
    case 7: return finite_results(fmu->GetContinuousStateDerivatives(c, x, n_states), x, n_states);
    case 8: return finite_results(fmu->GetNominalsOfContinuousStates(c, x, n_states), x, n_states);
    case 9: return x = reals(n), finite_results(fmu->GetEventIndicators(c, x, n), x, n);
    case 10: return fmu->FreeFMUState(c, one_in(4) ? NULL : &snapshot);
    case 11: return fmu->SetFMUState(c, snapshot);
    case 12: return one_in(2) ? fmu->SerializedFMUStateSize(c, snapshot, block(1, sizeof(size_t)))
                              : fmu->SerializeFMUState(c, snapshot, block(n, 1), n);
    case 13: return fmu->DeserializeFMUState(c, block(n, 1), n, block(1, sizeof(void *)));
    default: return fmu->CompletedIntegratorStep(c, 0, n ? flags(1) : NULL, flags(1));
    }
}

static Status next_call(void) {
    const Variable *variable = settable_variable();
    switch (below(24)) {
    case 0: case 1: case 2: case 3: return set(&run, variable, around(variable->start, 3));
    case 4: case 5: return any_call();
    case 6: case 7: return place.stage >= EXIT ? get_all(&run) : FMI(OK);
    case 8: return call_of((Stage)below(RECOVER + 1));
    case 9: return one_in(2) ? round_trip() : differentiate();
    case 10: snapshot_place = place; return fmu->GetFMUState(run.c, &snapshot);
    default: return call_of(place.stage);
    }
}

/* A null instance has no logger, so all that can be asked is an error. */
static void call_without_instance(void) {
    void *c = run.c;
    run.c = NULL;
    REQUIRE((one_in(4) ? call_of((Stage)below(RECOVER + 1)) : any_call()) == FMI(Error));
    fmu->FreeInstance(NULL);
    run.c = c;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 4);
    Fmu *opened = open_fmu(argv[3]);
    long stepping[2] = {0}, accepted = 0, refused = 0;
    fmu = opened;
    for (int seed = atoi(argv[1]); seed < atoi(argv[1]) + atoi(argv[2]); seed++) {
        begin_trial(seed);
        run = (Run){.fmu = fmu, .exchange = seed % 2 == 0, .quiet = 1};
        run.uses_event_mode = FMI_VERSION == 3 && !run.exchange && !one_in(3);
        run.returns_early = FMI_VERSION == 3 && !run.exchange && !one_in(3);
        place = (Place){SET_UP, 0.0};
        stepped = 0;
        instantiate(&run, fmu->model, NULL);
        if (one_in(3)) apply_changes(&run); /* the case's own parameters and first inputs */
        for (int call = 0; call < CALLS_PER_SEQUENCE; call++) {
            const int errors = run.errors;
            Status status = FMI(OK);
            if (call == 0) call_without_instance();
            else status = next_call();
            REQUIRE(status == FMI(OK) || status == FMI(Discard) || status == FMI(Error));
            REQUIRE((status == FMI(Error)) == (run.errors > errors));
            if (status == FMI(Error)) place.stage = RECOVER;
            accepted += status == FMI(OK);
            refused += status == FMI(Error);
            while (n_blocks > 0) free(blocks[--n_blocks]);
        }
        stepping[run.exchange] += stepped;
        OK(fmu->FreeFMUState(run.c, &snapshot));
        fmu->FreeInstance(run.c);
    }
    printf("%ld %ld %ld %ld\n", stepping[0], stepping[1], accepted, refused);
    close_fmu(opened);
    return 0;
}
