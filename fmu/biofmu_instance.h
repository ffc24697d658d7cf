/* An instance's data, the phases of the calling sequence, and messages to the importer. */

#define DEFAULT_TOLERANCE 1e-8
#define MIN_TOLERANCE 1e-13
#define MAX_TOLERANCE 1e-2

/* These limits turn a call that would seem to hang into an error. */
#define MAX_SOLVER_STEPS_PER_CALL 500000L
#define SOLVER_STEPS_PER_SAMPLE 10L
#define MAX_SAMPLES_PER_CALL (N_STATES > 0 ? 1e6 : 1e7)

/* Saved states hold the numbers of Method and Phase, so they must stay as they are. */
typedef enum { SHORT, EXPLICIT, STIFF } Method;
enum { STIFF_STEPS_TO_SWITCH = 5, FIXED_STEP_TRIES = 16 };

typedef enum {
    INSTANTIATED = 1,
    SET_UP = 2,
    INITIALIZING = 4,
    STEPPING = 8,
    EVENT_MODE = 16,
    CONTINUOUS_MODE = 32,
    TERMINATED = 64,
    FAILED = 128
} Phase;

enum {
    STARTING = INSTANTIATED | SET_UP | INITIALIZING,
    RUNNING = STEPPING | EVENT_MODE | CONTINUOUS_MODE,
    READABLE = INITIALIZING | RUNNING | TERMINATED | FAILED,
    ANY_PHASE = STARTING | READABLE
};

/* What must be worked out again before its next use. */
enum { STALE_START = 1, STALE_OUTPUTS = 2, STALE_DERIVATIVES = 4, STALE_RULES = 8 };

typedef struct {
    double tolerance;
    double step; /* the next one to try, in the model's unit of time; 0 before the first */
    Method method;
    int stiff_steps;
} Solver;

#if N_STATES > 0
#include "biofmu_solver.h"
#endif

/* All that is needed to continue a run. */
typedef struct {
    fmi2Type interface_type;
    Phase phase;
    double start_time, time;
    int64_t samples;
    Solver solver;
    double v[N_VALUES];
#if HAS_KERNEL
    Kernel kernel;
#endif
} Run;

typedef struct {
    Run run;
    unsigned stale;
    double stop_time; /* belongs to this experiment, so a restored state may run past the stop it was saved under */
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
    int warnings_on;
    unsigned char warned[N_VALUES];
    double scratch[N_VALUES];
#if N_STATES > 0
    Workspace work;
#endif
    char name[];
} Instance;

/* The importer takes the message as a printf format in which # marks a variable, so both signs are doubled. */
static void send_message(fmi2CallbackLogger logger, fmi2ComponentEnvironment environment, const char *name,
                         fmi2Status status, const char *text) {
    char escaped[1024];
    size_t length = 0;
    for (; *text && length + 2 < sizeof escaped; text++) {
        if (*text == '%' || *text == '#') escaped[length++] = *text;
        escaped[length++] = *text;
    }
    escaped[length] = '\0';
    if (logger) logger(environment, name, status, status == fmi2Error ? "logStatusError" : "logStatusWarning", escaped);
}

/* Errors are logged even while logging is off. The instance then waits for fmi2Reset or fmi2SetFMUstate. */
static RARE fmi2Status fail(Instance *self, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    self->run.phase = FAILED;
    self->stale &= ~(unsigned)STALE_START;
    send_message(self->logger, self->environment, self->name, fmi2Error, text);
    return fmi2Error;
}

static RARE void refuse_call(Instance *self, const char *function) {
    const char *when = "after an error; call fmi2Reset or fmi2SetFMUstate";
    switch (self->run.phase) {
    case INSTANTIATED: when = "before fmi2SetupExperiment"; break;
    case SET_UP: when = "between fmi2SetupExperiment and fmi2EnterInitializationMode"; break;
    case INITIALIZING: when = "in initialization mode"; break;
    case STEPPING: when = "in a running co-simulation"; break;
    case EVENT_MODE: when = "in Model Exchange's event mode"; break;
    case CONTINUOUS_MODE: when = "in Model Exchange's continuous-time mode"; break;
    case TERMINATED: when = "after fmi2Terminate"; break;
    case FAILED: break;
    }
    fail(self, "%s is not allowed %s", function, when);
}

/* The instance, if the call is legal in its phase and `has_pointers` holds; else NULL, with the cause logged. */
static inline Instance *enter(fmi2Component component, const char *function, unsigned phases, int has_pointers) {
    Instance *self = (Instance *)component;
    if (!self) return NULL;
    if (!(self->run.phase & phases)) refuse_call(self, function);
    else if (!has_pointers) fail(self, "%s was given a null pointer", function);
    else return self;
    return NULL;
}

static void mark_all_stale(Instance *self) {
    self->stale = STALE_OUTPUTS | STALE_DERIVATIVES | STALE_RULES | (self->run.phase & STARTING ? STALE_START : 0);
}

static void reset_run(Run *run, fmi2Type interface_type) {
    memset(run, 0, sizeof *run);
    run->interface_type = interface_type;
    run->phase = INSTANTIATED;
    run->solver.tolerance = DEFAULT_TOLERANCE;
    for (int i = 0; i < N_VALUES; i++) run->v[VARIABLES[i].slot] = VARIABLES[i].start;
}
