/* The calls whose form depends on the version, for FMI 2.0. */

/* Expands the message as a printf format, as the standard asks of an importer. */
static inline void logger(void *run, const char *name, Status status, const char *category, const char *format, ...) {
    char message[sizeof ((Run *)run)->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    take_message(run, name, status, category, message);
}

/* The callbacks expire on return, as the standard allows. */
static inline void *create(Run *run, const char *name, const char *resources) {
    const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, run};
    const fmi2Type type = run->exchange ? fmi2ModelExchange : fmi2CoSimulation;
    return run->fmu->Instantiate(name, type, run->fmu->guid, resources, &callbacks, 0, 0);
}

static inline Status enter_initialization(const Run *run) {
    const Status status = run->fmu->SetupExperiment(run->c, 0, 0.0, 0.0, 0, 0.0);
    return status == fmi2OK ? run->fmu->EnterInitializationMode(run->c) : status;
}

static inline Status set_typed(const Run *run, const Variable *variable, double real, int32_t whole) {
    if (variable->type == 'R') return run->fmu->SetReal(run->c, &variable->reference, 1, &real);
    fmi2SetIntegerTYPE *set_whole = variable->type == 'I' ? run->fmu->SetInteger : run->fmu->SetBoolean;
    return set_whole(run->c, &variable->reference, 1, &whole);
}

static inline Status get_typed(const Run *run, const Variable *variable, double *value) {
    if (variable->type == 'R') return run->fmu->GetReal(run->c, &variable->reference, 1, value);
    fmi2GetIntegerTYPE *get_whole = variable->type == 'I' ? run->fmu->GetInteger : run->fmu->GetBoolean;
    int whole = 0;
    const Status status = get_whole(run->c, &variable->reference, 1, &whole);
    *value = whole;
    return status;
}

static inline Status get_time(const Run *run, double *time) {
    return run->fmu->GetRealStatus(run->c, fmi2LastSuccessfulTime, time);
}

static inline Status update_once(const Run *run, Update *update) {
    fmi2EventInfo info = {0};
    const Status status = run->fmu->NewDiscreteStates(run->c, &info);
    *update = (Update){info.newDiscreteStatesNeeded, info.terminateSimulation, info.nextEventTimeDefined,
                       info.nextEventTime};
    return status;
}

static inline Status prepare_to_set(Run *run) { return (void)run, fmi2OK; }

static inline Status take_step(Run *run, double time, double step) { return run->fmu->DoStep(run->c, time, step, 1); }
