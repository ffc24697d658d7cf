/* The check of a call against its phase, and the log's categories. */
#ifndef BIOFMU_CALLS_H
#define BIOFMU_CALLS_H

#include "biofmu_instance.h"

static RARE void refuse_call(Instance *self, const char *function) {
    const char *when = words()->after_error;
    switch (self->run.phase) {
    case INSTANTIATED: when = words()->before_set_up; break;
    case SET_UP: when = "before initialization"; break;
    case INITIALIZING: when = "in initialization mode"; break;
    case UNSTARTED:
    case BEFORE_STEP:
    case STEPPING:
    case AT_EVENT:
    case BEFORE_EVENT:
    case EVENT_MODE:
    case CONTINUOUS_MODE:
        when = self->run.interface_type == CO_SIMULATION ? "in a running co-simulation" : "in Model Exchange";
        break;
    case TERMINATED: when = words()->after_end; break;
    case FAILED: break;
    }
    fail(self, "%s is not allowed %s", function, when);
}

/* The instance, if the call makes sense in its phase and `has_pointers` holds; else NULL, with the cause logged. */
static inline Instance *enter(void *component, const char *function, unsigned phases, int has_pointers) {
    Instance *self = (Instance *)component;
    if (!self) return NULL;
    if (!(self->run.phase & phases)) refuse_call(self, function);
    else if (!has_pointers) fail(self, "%s was given a null pointer", function);
    else return self;
    return NULL;
}

static Instance *enter_exchange(void *c, const char *function, int has_pointers) {
    const int exchanges = c && ((Instance *)c)->run.interface_type == MODEL_EXCHANGE;
    return enter(c, function, exchanges ? UNSTARTED | EXCHANGING : 0, has_pointers);
}

/* Like enter, for a function that takes a vector of n numbers where the model has `expected`. */
static Instance *enter_with_vector(void *c, const char *function, unsigned phases, const double *vector,
                                   size_t n, int expected) {
    Instance *self = enter(c, function, phases, n == 0 || vector);
    if (!self || n == (size_t)expected) return self;
    fail(self, "%s takes %d values, not %.0f", function, expected, (double)n);
    return NULL;
}

static inline Instance *enter_cosimulation(void *c, const char *function, int has_pointers) {
    const int cosimulates = c && ((Instance *)c)->run.interface_type == CO_SIMULATION;
    return enter(c, function, cosimulates ? UNSTARTED | COSIMULATING : 0, has_pointers);
}

static const char *log_category(Status status) {
    return status == STATUS_ERROR ? "logStatusError"
           : status == STATUS_DISCARD ? "logStatusDiscard" : "logStatusWarning";
}

static void set_logging(Instance *self, int on, size_t n, const char *const categories[]) {
    int names_warnings = n == 0;
    for (size_t i = 0; i < n; i++) {
        const char *category = categories[i] ? categories[i] : "";
        if (strcmp(category, "logStatusWarning") == 0 || strcmp(category, "logStatusDiscard") == 0 ||
            strcmp(category, "logAll") == 0) {
            names_warnings = 1;
        } else if (on && strcmp(category, "logStatusError") != 0) {
            warn(self, ON_CATEGORY, "there is no log category '%.99s'", category);
        }
    }
    if (names_warnings) self->warnings_on = on;
}

#endif
