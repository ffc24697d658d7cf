/* An instance's data, the phases of the calling sequence, and messages to the importer. */
#ifndef BIOFMU_INSTANCE_H
#define BIOFMU_INSTANCE_H

#include "biofmu_events.h"
#include "biofmu_model.h"
#include "biofmu_solver.h"

#define DEFAULT_TOLERANCE 1e-8
#define MIN_TOLERANCE 1e-13
#define MAX_TOLERANCE 1e-2

/* These limits turn a call that would seem to hang into an error. */
#define MAX_SOLVER_STEPS_PER_CALL 500000L
#define SOLVER_STEPS_PER_SAMPLE 10L
#define SOLVER_STEPS_PER_EVENT 5L
#define MAX_EVENTS_PER_CALL 200000L
#define MAX_EVENTS_PER_FIXED_STEP 64
#define MAX_SAMPLES_PER_CALL (N_STATES > 0 ? 1e6 : 1e7)

typedef enum { STATUS_OK, STATUS_WARNING, STATUS_DISCARD, STATUS_ERROR } Status;

/* An index into VARIABLES. */
typedef unsigned int Reference;

/* Saved states hold the numbers of Interface and Phase. */
typedef enum { MODEL_EXCHANGE = 0, CO_SIMULATION = 1 } Interface;

typedef enum {
    INSTANTIATED = 1,
    SET_UP = 2,
    INITIALIZING = 4,
    STEPPING = 8,
    EVENT_MODE = 16,
    CONTINUOUS_MODE = 32,
    TERMINATED = 64,
    FAILED = 128,
    /* Initialized, but the start values still follow what is set: OpenModelica sets its parameters only now. */
    UNSTARTED = 256,
    /* Model Exchange has moved time or states, but has had no event yet. */
    BEFORE_EVENT = 512,
    /* A co-simulation before its first step. A changed parameter makes it UNSTARTED, but an input does not, for
     * the standard lets no input show before a step. */
    BEFORE_STEP = 1024,
    /* A co-simulation has stopped where a switch is about to change, for the master to make the event. */
    AT_EVENT = 2048
} Phase;

enum {
    STARTING = INSTANTIATED | SET_UP | INITIALIZING,
    OPEN = STARTING | UNSTARTED,
    AT_START = OPEN | BEFORE_STEP,
    COSIMULATING = BEFORE_STEP | STEPPING | AT_EVENT,
    EXCHANGING = BEFORE_EVENT | EVENT_MODE | CONTINUOUS_MODE,
    RUNNING = COSIMULATING | EXCHANGING,
    SOUND = OPEN | RUNNING | TERMINATED,
    ANY_PHASE = SOUND | FAILED
};

/* What must be worked out again before its next use. The first three also say what an input is needed for. */
enum {
    STALE_START = NEEDED_FOR_START,
    STALE_OUTPUTS = NEEDED_FOR_OUTPUTS,
    STALE_DERIVATIVES = NEEDED_FOR_RATES,
    STALE_RULES = 16,
    STALE_TERMS = 32,
    INPUT_MISSING = 64,   /* some input is not a number */
    STATES_REFUSED = 128, /* the importer's last states were discarded, so nothing can be evaluated at them */
    MAY_DISCARD = 256     /* no state, but a request: in Model Exchange the point may be an integrator's trial */
};

/* Each warning is given once. A variable's own is at its slot, and these come after. */
enum {
    ON_DISCARD = N_VALUES,
    ON_CLOCK = N_VALUES + 1,
    ON_LATE_SAMPLES = N_VALUES + 2,
    ON_INPUT_DERIVATIVES = N_VALUES + 3,
    ON_CATEGORY = N_VALUES + 4,
    ON_MISSED_EVENT = N_VALUES + 5,
    ON_KERNEL = N_VALUES + 6, /* and the next four */
    N_WARNINGS = N_VALUES + 11
};

/* All that is needed to continue a run. */
typedef struct {
    Interface interface_type;
    Phase phase;
    double start_time, time;
    /* Model Exchange: when a timed switch changes next, and the last such time that the importer came to early. */
    double next_switch_time, seen_until;
    int64_t samples;
    Solver solver;
    double v[N_PLACES];
    unsigned char missing[N_VALUES]; /* an input that was set to NaN or infinity; v keeps its last number */
#if N_STATES > 0
    /* AT_START: 1 for a state that the importer has set itself. BEFORE_EVENT: what the first event adds to it. */
    double start_notes[N_STATES];
#endif
#if HAS_KERNEL
    double kernel[KERNEL_WORDS + 1];
#endif
} Run;

#if N_STATES > 0
/* What a Model Exchange importer knows of the states. */
typedef struct {
    double first_nominals[N_STATES], nominals[N_STATES]; /* the declared ones until it asks */
    double floors[N_STATES]; /* a culture that falls through its floor sets off an event; 0 for none */
    double starts[N_STATES];
    int has_nominals, has_starts;
} Told;
#endif

/* How a Model Exchange importer deals with events. */
typedef struct {
    int reads_indicators, completes_steps;
    int requests; /* for an event, at steps in a row */
    double request_time;
    unsigned char was_false[N_EVENTS + 1]; /* each event's condition, at some point since the last event */
    int chattering; /* the switch last seen to turn itself back, or NONE */
} Habits;

/* After this many, the importer is taken to make no events. */
enum { IGNORED_REQUESTS = 2 };

/* What an importer is told after an event. */
typedef struct {
    int states_changed, nominals_changed, has_next_time;
    double next_time;
} EventResult;

typedef struct Instance Instance;

/* The FMI layer's way to the importer's log. */
typedef void Logger(Instance *self, Status status, const char *text);

/* What messages call types and phases. The FMI layer defines it. */
typedef struct {
    const char *types[STRING + 1], *before_set_up, *after_end, *after_error;
} Words;
static const Words *words(void);

struct Instance {
    Run run;
    unsigned stale;
    double stop_time; /* belongs to this experiment, so a restored state may run past the stop it was saved under */
    Logger *log;
    int warnings_on;
    unsigned char warned[N_WARNINGS];
    double scratch[N_PLACES];
    Workspace work;
    Habits habits;
#if HAS_KERNEL
    KernelWork kernel_work; /* the kernel's header defines it before it includes this file */
#endif
#if N_STATES > 0
    Told told;
#endif
};

#if HAS_KERNEL
/* Takes sample number run.samples, in place. The kernel's header defines it. */
static Status kernel_sample(Instance *self);
#endif

#if KERNEL_FOLLOWS
static void kernel_reset(Instance *self);
/* In Model Exchange the kernel sees no steps. It catches up from its anchor, the last event, and may note the inputs
 * at each time that the importer leaves. */
static Status kernel_catch_up(Instance *self);
static void kernel_anchor(Instance *self);
static void kernel_leave_time(Instance *self);
#else
#define kernel_reset(self) ((void)0)
#define kernel_catch_up(self) STATUS_OK
#define kernel_anchor(self) ((void)0)
#define kernel_leave_time(self) ((void)0)
#endif

static inline const char *name_at(int slot) {
    int i = 0;
    while (i + 1 < N_VALUES && VARIABLES[i].slot != slot) i++;
    return VARIABLES[i].name;
}

static RARE void say(Instance *self, Status status, const char *format, va_list arguments) {
    char text[600];
    vsnprintf(text, sizeof text, format, arguments);
    self->log(self, status, text);
}

static RARE void warn(Instance *self, int topic, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!self->warned[topic]) say(self, STATUS_WARNING, format, arguments);
    va_end(arguments);
    self->warned[topic] = 1;
}

/* With MAY_DISCARD in `request`, a Model Exchange instance lives on, and its integrator can try another point.
 * Otherwise it waits for a reset or a saved state. Errors and the first discard are logged even while logging
 * is off. */
static RARE Status refuse(Instance *self, unsigned request, const char *format, ...) {
    const int is_trial = request & MAY_DISCARD && self->run.interface_type == MODEL_EXCHANGE &&
                         self->run.phase & (UNSTARTED | EXCHANGING);
    const Status status = is_trial ? STATUS_DISCARD : STATUS_ERROR;
    va_list arguments;
    va_start(arguments, format);
    if (is_trial) {
        if (self->warnings_on || !self->warned[ON_DISCARD]) say(self, status, format, arguments);
        self->warned[ON_DISCARD] = 1;
    } else {
        self->run.phase = FAILED;
        self->stale &= ~(unsigned)(STALE_START | STATES_REFUSED);
        say(self, status, format, arguments);
    }
    va_end(arguments);
    return status;
}

#define fail(self, ...) refuse(self, 0, __VA_ARGS__)

/* Fails with the outcome's cause. */
static RARE Status report(Instance *self, Outcome outcome) {
#if N_STATES > 0
    if (outcome.title == NONE) {
        return fail(self, "the solver failed on %s in the step from t = %.10g s: %s",
                    VARIABLES[STATE_REFERENCES[outcome.state]].name, self->run.time, outcome.cause);
    }
#endif
    return fail(self, "at t = %.10g s, %.200s %s", self->run.start_time + self->run.v[AT_TIME] * TIME_UNIT,
                TITLES[HAS_EVENTS ? outcome.title : 0], outcome.cause);
}

/* How far rounding may have moved the time since the start, in the model's unit. */
static inline double clock_rounding(const Run *run) { return 4.0 * DBL_EPSILON * fabs(run->start_time) / TIME_UNIT; }

static inline double model_time(const Run *run, double time) {
    return maximum(-DBL_MAX, minimum((time - run->start_time) / TIME_UNIT, DBL_MAX));
}

/* Shows the equations the importer's time. */
static void show_time(Run *run) {
    const double early = run->seen_until - run->time;
    const int is_early = early > 0.0 && early <= FLT_EPSILON * fabs(run->time);
    move_time(run->v, model_time(run, run->time), clock_rounding(run) + (is_early ? early / TIME_UNIT : 0.0));
}

static void note_event(Habits *habits) {
    habits->requests = 0;
    memset(habits->was_false, 0, sizeof habits->was_false);
}

static void forget_events(Instance *self) {
    forget_stops(&self->work.watch);
    note_event(&self->habits);
    self->habits.chattering = NONE;
}

static void note_missing_inputs(Instance *self) {
    self->stale &= ~(unsigned)INPUT_MISSING;
    if (memchr(self->run.missing, 1, N_VALUES)) self->stale |= INPUT_MISSING;
}

static void mark_all_stale(Instance *self) {
    self->stale = STALE_OUTPUTS | STALE_DERIVATIVES | STALE_RULES | STALE_TERMS;
    if (self->run.phase & OPEN) self->stale |= STALE_START;
    note_missing_inputs(self);
}

static void reset_run(Run *run, Interface interface_type) {
    memset(run, 0, sizeof *run);
    run->interface_type = interface_type;
    run->phase = INSTANTIATED;
    run->solver.tolerance = DEFAULT_TOLERANCE;
    for (int i = 0; i < N_VALUES; i++) run->v[VARIABLES[i].slot] = VARIABLES[i].start;
    run->next_switch_time = DBL_MAX;
    run->seen_until = -DBL_MAX;
    show_time(run);
}

#endif
