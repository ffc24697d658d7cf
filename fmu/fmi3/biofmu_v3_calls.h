/* What all FMI 3.0 functions share: the component and its log. */
#ifndef BIOFMU_V3_CALLS_H
#define BIOFMU_V3_CALLS_H

#include "biofmu_calls.h"
#include "biofmu_meeting.h"
#include "fmi3Functions.h"

#ifndef EXPORT
#define EXPORT /* the official headers export the functions themselves */
#endif

/* An fmi3Instance points to this, and so to its core. */
typedef struct {
    Instance core;
    Leaving leaving;
    fmi3LogMessageCallback logger;
    fmi3InstanceEnvironment environment;
} Component;

static const Words *words(void) {
    static const Words WORDS = {{"Float64", "Int32", "Boolean", "String"}, "before initialization",
                                "after fmi3Terminate", "after an error; call fmi3Reset or fmi3SetFMUState"};
    return &WORDS;
}

static inline fmi3Status to_fmi3(Status status) {
    return status == STATUS_OK ? fmi3OK : status == STATUS_WARNING ? fmi3Warning
           : status == STATUS_DISCARD ? fmi3Discard : fmi3Error;
}

static void log_to_importer(Instance *self, Status status, const char *text) {
    const Component *component = (const Component *)self;
    if (component->logger) component->logger(component->environment, to_fmi3(status), log_category(status), text);
}

/* Like enter, for a function that takes n_values values for n references. No variable is an array. */
static Instance *enter_with_values(fmi3Instance c, const char *function, unsigned phases, const fmi3ValueReference vr[],
                                   size_t n, const void *values, size_t n_values) {
    Instance *self = enter(c, function, phases, n == 0 || (vr && values));
    if (!self || n_values == n) return self;
    fail(self, "%s was given %.0f values for %.0f variables, which are all scalars", function, (double)n_values,
         (double)n);
    return NULL;
}

#endif
