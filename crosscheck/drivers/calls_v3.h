/* The calls whose form depends on the version, for FMI 3.0. */

static inline void logger(void *run, Status status, const char *category, const char *message) {
    take_message(run, ((Run *)run)->fmu->model, status, category, message);
}

static inline void *create(Run *run, const char *name, const char *resources) {
    const Fmu *fmu = run->fmu;
    if (run->exchange) return fmu->InstantiateModelExchange(name, fmu->guid, resources, 0, 0, run, logger);
    return fmu->InstantiateCoSimulation(name, fmu->guid, resources, 0, 0, run->uses_event_mode, run->returns_early,
                                        NULL, 0, run, logger, NULL);
}

static inline Status enter_initialization(const Run *run) {
    return run->fmu->EnterInitializationMode(run->c, 0, 0.0, 0.0, 0, 0.0);
}

static inline Status set_typed(const Run *run, const Variable *variable, double real, int32_t whole) {
    const Boolean flag = whole != 0;
    if (variable->type == 'R') return run->fmu->SetFloat64(run->c, &variable->reference, 1, &real, 1);
    if (variable->type == 'I') return run->fmu->SetInt32(run->c, &variable->reference, 1, &whole, 1);
    return run->fmu->SetBoolean(run->c, &variable->reference, 1, &flag, 1);
}

static inline Status get_typed(const Run *run, const Variable *variable, double *value) {
    if (variable->type == 'R') return run->fmu->GetFloat64(run->c, &variable->reference, 1, value, 1);
    int32_t whole = 0;
    Boolean flag = 0;
    const Status status = variable->type == 'I' ? run->fmu->GetInt32(run->c, &variable->reference, 1, &whole, 1)
                                                : run->fmu->GetBoolean(run->c, &variable->reference, 1, &flag, 1);
    *value = whole + flag;
    return status;
}

static inline Status get_time(const Run *run, double *time) {
    const Variable *variable = run->fmu->variables;
    while (variable->causality != 't') variable++;
    return get_typed(run, variable, time);
}

static inline Status update_once(const Run *run, Update *update) {
    Boolean nominals_changed, states_changed;
    return run->fmu->UpdateDiscreteStates(run->c, &update->again, &update->terminate, &nominals_changed,
                                          &states_changed, &update->has_next_time, &update->next_time);
}

/* A master that uses event mode changes inputs there. */
static inline Status prepare_to_set(Run *run) {
    if (!run->uses_event_mode || run->mode == IN_EVENT_MODE) return fmi3OK;
    run->mode = IN_EVENT_MODE;
    return run->fmu->EnterEventMode(run->c);
}

static inline Status handle_event(Run *run) {
    Update update = {.again = 1};
    Status status = prepare_to_set(run);
    while (status == fmi3OK && update.again) status = update_once(run, &update);
    run->mode = IN_STEP_MODE;
    return status == fmi3OK ? run->fmu->EnterStepMode(run->c) : status;
}

typedef struct {
    Boolean event, terminate, early;
    double time;
} StepEnd;

/* What holds for every step that succeeds. */
static inline void check_step_end(const Run *run, double time, double step, StepEnd end) {
    REQUIRE(!end.terminate && (run->uses_event_mode || !end.event) && (run->returns_early || !end.early));
    REQUIRE(end.early ? end.time >= time && end.time <= time + step : end.time == time + step);
}

/* An event at the step's end is left to the next step, whose inputs are set before it. */
static inline Status take_step(Run *run, double time, double step) {
    for (const double until = time + step;; step = until - time) {
        StepEnd end;
        Status status = run->mode == IN_STEP_MODE ? fmi3OK : handle_event(run);
        if (status != fmi3OK) return status;
        status = run->fmu->DoStep(run->c, time, step, 1, &end.event, &end.terminate, &end.early, &end.time);
        if (status != fmi3OK) return status;
        check_step_end(run, time, step, end);
        if (end.event) run->mode = EVENT_DUE;
        if (!end.early) return fmi3OK;
        time = end.time;
    }
}
