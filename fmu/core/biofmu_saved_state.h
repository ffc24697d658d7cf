/* Saved states. The serialized form is a row of 64-bit little-endian words, with no pointers and no padding:
 *
 *   magic, format, total words, number of values, fingerprint      integers
 *   interface, phase, samples, method, stiff steps                 integers
 *   start time, time, tolerance, solver step                       doubles
 *   the values by value reference, then the kernel's memory        doubles
 *   in format 2: the numbers of switches and of events             doubles
 *     the model's time, the next switch time, the time seen until  doubles
 *     the switches, then the conditions as last seen               doubles
 *   FNV-1a checksum of all bytes before it                         integer
 *
 * A model without switches or events writes format 1. Where a state lacks the model's switches or conditions, they are
 * worked out from its values, so that no event acts for what was true already.
 *
 * Among the values, a missing input is NaN, a calculated one is 0, and a derivative is its state's start note.
 *
 * The fingerprint covers the model's name and the saved variables' names, roles and types. It stands in for the GUID,
 * so that a state still opens after a release corrects an equation or appends variables; those keep their defaults.
 */
#ifndef BIOFMU_SAVED_STATE_H
#define BIOFMU_SAVED_STATE_H

#include "biofmu_cultures.h"
#include "biofmu_instance.h"

#define STATE_MAGIC UINT64_C(0x0053554d466f6942) /* "BioFMUS" */
#define STATE_FORMAT (HAS_EVENTS ? 2 : 1)
#define MISSING_WORD UINT64_C(0x7ff8000000000000)
#define FNV_OFFSET UINT64_C(0xcbf29ce484222325)

/* The places of the words. */
enum {
    W_MAGIC = 0, W_FORMAT = 1, W_TOTAL = 2, W_COUNT = 3, W_FINGERPRINT = 4,
    W_INTERFACE = 5, W_PHASE = 6, W_SAMPLES = 7, W_METHOD = 8, W_STIFF_STEPS = 9,
    W_START_TIME = 10, W_TIME = 11, W_TOLERANCE = 12, W_STEP = 13, W_VALUES = 14
};

/* The same for format 2, from the end of the kernel's memory. */
enum { E_SWITCH_COUNT = 0, E_EVENT_COUNT = 1, E_TIME = 2, E_NEXT_SWITCH = 3, E_SEEN_UNTIL = 4, E_SWITCHES = 5 };

/* The kernel's memory is missing from a state that was saved before the model had a kernel, and its variables. */
#define KERNEL_WORDS_IN(count) (HAS_FORMER_STATES && (count) < N_VALUES ? 0 : KERNEL_WORDS)
#define EVENTS_AT(count) (W_VALUES + (size_t)(count) + KERNEL_WORDS_IN(count))
#define STATE_WORDS (EVENTS_AT(N_VALUES) + (HAS_EVENTS ? E_SWITCHES + N_SWITCHES + N_EVENTS : 0) + 1)

typedef struct {
    char guid[sizeof MODEL_GUID]; /* tells this FMU's snapshots from another's */
    Run run;
} Snapshot;

static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static Role released_role(size_t i) {
    if (VARIABLES[i].role == FORMER_DERIVATIVE) return DERIVATIVE;
    return i + 1 < N_VALUES && VARIABLES[i + 1].role == FORMER_DERIVATIVE ? STATE : VARIABLES[i].role;
}

static uint64_t fingerprint(size_t count) {
    uint64_t hash = hash_bytes(FNV_OFFSET, MODEL_NAME, sizeof MODEL_NAME);
    for (size_t i = 0; i < count; i++) {
        const unsigned char kind[2] = {(unsigned char)released_role(i), (unsigned char)VARIABLES[i].type};
        hash = hash_bytes(hash_bytes(hash, VARIABLES[i].name, strlen(VARIABLES[i].name) + 1), kind, sizeof kind);
    }
    return hash;
}

static void put_word(char *bytes, size_t index, uint64_t word) {
    for (size_t i = 0; i < 8; i++) ((unsigned char *)bytes)[8 * index + i] = (unsigned char)(word >> 8 * i);
}

static uint64_t word_at(const char *bytes, size_t index) {
    uint64_t word = 0;
    for (size_t i = 0; i < 8; i++) word |= (uint64_t)((const unsigned char *)bytes)[8 * index + i] << 8 * i;
    return word;
}

static void put_number(char *bytes, size_t index, const void *number) {
    uint64_t word;
    memcpy(&word, number, sizeof word);
    put_word(bytes, index, word);
}

static double number_at(const char *bytes, size_t index) {
    const uint64_t word = word_at(bytes, index);
    double number;
    memcpy(&number, &word, sizeof number);
    return number;
}

static void encode_events(const Run *run, char *bytes) {
    const double head[E_SWITCHES] = {N_SWITCHES, N_EVENTS, run->v[AT_TIME], run->next_switch_time, run->seen_until};
    for (int i = 0; i < E_SWITCHES + N_SWITCHES + N_EVENTS; i++) {
        put_number(bytes, (size_t)i, i < E_SWITCHES ? &head[i] : &run->v[AT_SWITCHES + i - E_SWITCHES]);
    }
}

/* Whether these `words` are what format 2 adds. They are known to be finite. */
static int are_event_words(const char *bytes, size_t words) {
    if (words < E_SWITCHES) return 0;
    const double switches = number_at(bytes, E_SWITCH_COUNT), events = number_at(bytes, E_EVENT_COUNT);
    if (switches < 0.0 || events < 0.0 || switches != floor(switches) || events != floor(events) ||
        E_SWITCHES + switches + events != (double)words) {
        return 0;
    }
    for (size_t i = E_SWITCHES; i < words; i++) {
        const double value = number_at(bytes, i);
        if (i < E_SWITCHES + (size_t)switches ? value != floor(value) : value != 0.0 && value != 1.0) return 0;
    }
    return 1;
}

/* `bytes` is NULL for format 1. */
static void decode_events(const char *bytes, Run *run) {
    double *v = run->v, holds[N_EVENTS + 1];
    const size_t switches = bytes ? (size_t)number_at(bytes, E_SWITCH_COUNT) : 0;
    const int has_events = bytes && number_at(bytes, E_EVENT_COUNT) == N_EVENTS;
    /* An importer that was told of no timed switch is asked for an event at once. */
    run->next_switch_time = bytes ? number_at(bytes, E_NEXT_SWITCH) : run->phase & EXCHANGING ? run->time : DBL_MAX;
    if (bytes) run->seen_until = number_at(bytes, E_SEEN_UNTIL);
    show_time(run);
    if (bytes && run->interface_type == CO_SIMULATION) move_time(v, number_at(bytes, E_TIME), clock_rounding(run));
    if (bytes && switches == N_SWITCHES) EACH_SWITCH(i) v[AT_SWITCHES + i] = number_at(bytes, E_SWITCHES + (size_t)i);
    else update_switches(v);
    model_conditions(v, holds);
    EACH_EVENT(i) {
        v[AT_CONDITIONS + i] = has_events ? number_at(bytes, E_SWITCHES + switches + (size_t)i)
                                          : holds[i] != 0.0 && !(run->phase & (AT_START | BEFORE_EVENT));
    }
}

static void encode(const Run *run, char *bytes) {
    const size_t last = STATE_WORDS - 1;
    put_word(bytes, W_MAGIC, STATE_MAGIC);
    put_word(bytes, W_FORMAT, STATE_FORMAT);
    put_word(bytes, W_TOTAL, STATE_WORDS);
    put_word(bytes, W_COUNT, N_VALUES);
    put_word(bytes, W_FINGERPRINT, fingerprint(N_VALUES));
    put_word(bytes, W_INTERFACE, (uint64_t)run->interface_type);
    put_word(bytes, W_PHASE, (uint64_t)run->phase);
    put_word(bytes, W_SAMPLES, (uint64_t)run->samples);
    put_word(bytes, W_METHOD, (uint64_t)run->solver.method);
    put_word(bytes, W_STIFF_STEPS, (uint64_t)run->solver.stiff_steps);
    put_number(bytes, W_START_TIME, &run->start_time);
    put_number(bytes, W_TIME, &run->time);
    put_number(bytes, W_TOLERANCE, &run->solver.tolerance);
    put_number(bytes, W_STEP, &run->solver.step);
    for (size_t i = 0; i < N_VALUES; i++) {
        const int slot = VARIABLES[i].slot;
        if (run->missing[slot]) put_word(bytes, W_VALUES + i, MISSING_WORD);
#if N_STATES > 0
        else if (VARIABLES[i].role == DERIVATIVE) put_number(bytes, W_VALUES + i, &run->start_notes[slot - N_STATES]);
#endif
        /* The bytes must not depend on what the importer has read. */
        else if (VARIABLES[i].role == CALCULATED) put_word(bytes, W_VALUES + i, 0);
        else put_number(bytes, W_VALUES + i, &run->v[slot]);
    }
#if HAS_KERNEL
    for (int i = 0; i < KERNEL_WORDS; i++) put_number(bytes, W_VALUES + N_VALUES + i, &run->kernel[i]);
#endif
    if (HAS_EVENTS) encode_events(run, bytes + 8 * EVENTS_AT(N_VALUES));
    put_word(bytes, last, hash_bytes(FNV_OFFSET, bytes, 8 * last));
}

/* What is wrong with the bytes as a whole, or NULL. */
static const char *envelope_fault(const char *bytes, size_t size) {
    if (size < 8 * W_VALUES || word_at(bytes, W_MAGIC) != STATE_MAGIC) return "is not a BioFMU state";
    const uint64_t format = word_at(bytes, W_FORMAT);
    if (format != 1 && format != 2) return "has a format that this release does not know";
    if (size % 8 != 0 || word_at(bytes, W_TOTAL) != size / 8) return "is cut short or has extra bytes";
    if (word_at(bytes, size / 8 - 1) != hash_bytes(FNV_OFFSET, bytes, size - 8)) return "is damaged (wrong checksum)";
    const uint64_t count = word_at(bytes, W_COUNT);
    if (count > N_VALUES || (format == 1 ? size / 8 != EVENTS_AT(count) + 1 : size / 8 <= EVENTS_AT(count) + 1) ||
        word_at(bytes, W_FINGERPRINT) != fingerprint(count)) {
        return "belongs to another model than " MODEL_NAME;
    }
    return NULL;
}

static int is_missing_input(const char *bytes, size_t index) {
    if (index < W_VALUES || index - W_VALUES >= word_at(bytes, W_COUNT)) return 0;
    const Variable *variable = &VARIABLES[index - W_VALUES];
    return variable->role == INPUT && variable->type == REAL && word_at(bytes, index) == MISSING_WORD;
}

/* What is wrong with the content of an intact envelope, or NULL. A checksum does not make it trustworthy. */
static const char *content_fault(const char *bytes, size_t size) {
    const uint64_t interface_type = word_at(bytes, W_INTERFACE), phase = word_at(bytes, W_PHASE);
    const uint64_t impossible = interface_type == CO_SIMULATION ? EXCHANGING : COSIMULATING;
    const uint64_t method = word_at(bytes, W_METHOD);
    const double tolerance = number_at(bytes, W_TOLERANCE);
    for (size_t i = W_START_TIME; i < size / 8 - 1; i++) {
        if (!is_finite(number_at(bytes, i)) && !is_missing_input(bytes, i)) return "holds a number that is not finite";
    }
    if ((interface_type != CO_SIMULATION && interface_type != MODEL_EXCHANGE) ||
        !(phase & ANY_PHASE) || phase & (phase - 1) || phase & impossible || word_at(bytes, W_SAMPLES) >> 53 ||
        (method != SHORT && method != EXPLICIT && method != STIFF) ||
        word_at(bytes, W_STIFF_STEPS) >= STIFF_STEPS_TO_SWITCH || tolerance < MIN_TOLERANCE ||
        tolerance > MAX_TOLERANCE || number_at(bytes, W_STEP) < 0.0) {
        return "holds an impossible phase, clock or solver state";
    }
    for (size_t i = 0; i < word_at(bytes, W_COUNT); i++) {
        const double value = number_at(bytes, W_VALUES + i);
        if (is_parameter(&VARIABLES[i]) &&
            (!is_in_range(&VARIABLES[i], value) || (VARIABLES[i].type != REAL && value != floor(value)))) {
            return "holds an impossible parameter";
        }
    }
    if (word_at(bytes, W_FORMAT) == 2) {
        const size_t at = EVENTS_AT(word_at(bytes, W_COUNT));
        if (!are_event_words(bytes + 8 * at, size / 8 - 1 - at)) return "holds impossible switches or conditions";
        const double time = number_at(bytes, W_TIME), start = number_at(bytes, W_START_TIME);
        const double gap = number_at(bytes, at + E_TIME) * TIME_UNIT - (time - start);
        if (word_at(bytes, W_PHASE) != FAILED && fabs(gap) > 1.0 + 1e-6 * (fabs(time) + fabs(start))) {
            return "holds two times that disagree";
        }
    }
    return NULL;
}

static void decode(const char *bytes, Run *run) {
    const size_t count = (size_t)word_at(bytes, W_COUNT);
    reset_run(run, (Interface)word_at(bytes, W_INTERFACE));
    run->phase = (Phase)word_at(bytes, W_PHASE);
    run->samples = (int64_t)word_at(bytes, W_SAMPLES);
    run->solver.method = (Method)word_at(bytes, W_METHOD);
    run->solver.stiff_steps = (int)word_at(bytes, W_STIFF_STEPS);
    run->start_time = number_at(bytes, W_START_TIME);
    run->time = number_at(bytes, W_TIME);
    run->solver.tolerance = number_at(bytes, W_TOLERANCE);
    run->solver.step = number_at(bytes, W_STEP);
    for (size_t i = 0; i < count; i++) {
        const int slot = VARIABLES[i].slot;
        if (is_missing_input(bytes, W_VALUES + i)) run->missing[slot] = 1;
#if N_STATES > 0
        else if (VARIABLES[i].role == DERIVATIVE) run->start_notes[slot - N_STATES] = number_at(bytes, W_VALUES + i);
#endif
        else if (VARIABLES[i].role != FORMER_DERIVATIVE) run->v[slot] = number_at(bytes, W_VALUES + i);
    }
#if HAS_KERNEL
    for (int i = 0; i < KERNEL_WORDS_IN(count); i++) run->kernel[i] = number_at(bytes, W_VALUES + count + i);
#endif
    if (HAS_TIME) decode_events(word_at(bytes, W_FORMAT) == 2 ? bytes + 8 * EVENTS_AT(count) : NULL, run);
}

static Snapshot *own_snapshot(Instance *self, void *state) {
    if (memcmp(state, MODEL_GUID, sizeof MODEL_GUID) == 0) return (Snapshot *)state;
    fail(self, "the FMU state was not made by this FMU");
    return NULL;
}

static Snapshot *new_snapshot(Instance *self) {
    Snapshot *snapshot = (Snapshot *)malloc(sizeof *snapshot);
    if (snapshot) memcpy(snapshot->guid, MODEL_GUID, sizeof MODEL_GUID);
    else fail(self, "out of memory for an FMU state");
    return snapshot;
}

#define STATE_BYTES (8 * STATE_WORDS)

/* Reuses the snapshot at *state, if there is one. */
static Status save_state(Instance *self, void **state) {
    Snapshot *snapshot = *state ? own_snapshot(self, *state) : new_snapshot(self);
    if (!snapshot) return STATUS_ERROR;
    snapshot->run = self->run;
    *state = snapshot;
    return STATUS_OK;
}

static Status restore_state(Instance *self, void *state) {
    const Snapshot *snapshot = own_snapshot(self, state);
    if (!snapshot) return STATUS_ERROR;
    if (snapshot->run.interface_type != self->run.interface_type) {
        return fail(self, "the FMU state was saved under the other interface (co-simulation or Model Exchange)");
    }
    self->run = snapshot->run;
    mark_all_stale(self);
    watch_cultures(self);
    forget_events(self);
#if N_STATES > 0
    self->told.has_starts = 0;
#endif
    return STATUS_OK;
}

static Status free_state(Instance *self, void **state) {
    if (*state && !own_snapshot(self, *state)) return STATUS_ERROR;
    free(*state);
    *state = NULL;
    return STATUS_OK;
}

static Status serialize_state(Instance *self, void *state, char bytes[], size_t size) {
    const Snapshot *snapshot = own_snapshot(self, state);
    if (!snapshot) return STATUS_ERROR;
    if (size < STATE_BYTES) {
        return fail(self, "the FMU state needs %.0f bytes, not %.0f", (double)STATE_BYTES, (double)size);
    }
    encode(&snapshot->run, bytes);
    return STATUS_OK;
}

/* Always makes a new snapshot: importers pass the handle uninitialised. */
static Status deserialize_state(Instance *self, const char bytes[], size_t size, void **state) {
    const char *fault = envelope_fault(bytes, size);
    if (!fault) fault = content_fault(bytes, size);
    if (fault) return fail(self, "the saved state %s", fault);
    Snapshot *snapshot = new_snapshot(self);
    if (!snapshot) return STATUS_ERROR;
    decode(bytes, &snapshot->run);
    *state = snapshot;
    return STATUS_OK;
}

#endif
