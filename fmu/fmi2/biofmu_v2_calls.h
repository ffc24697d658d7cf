/* What all FMI 2.0 functions share: the component and its log. */
#ifndef BIOFMU_V2_CALLS_H
#define BIOFMU_V2_CALLS_H

#include "biofmu_calls.h"
#include "fmi2Functions.h"

#ifndef EXPORT
#define EXPORT /* the official headers export the functions themselves */
#endif

/* An fmi2Component points to this, and so to its core. */
typedef struct {
    Instance core;
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
    char name[];
} Component;

static const Words *words(void) {
    static const Words WORDS = {{"Real", "Integer", "Boolean", "String"},
                                "before fmi2SetupExperiment and initialization", "after fmi2Terminate",
                                "after an error; call fmi2Reset or fmi2SetFMUstate"};
    return &WORDS;
}

static inline fmi2Status to_fmi2(Status status) {
    return status == STATUS_OK ? fmi2OK : status == STATUS_WARNING ? fmi2Warning
           : status == STATUS_DISCARD ? fmi2Discard : fmi2Error;
}

/* The importer takes the message as a printf format in which # marks a variable, so both signs are doubled. */
static void send_message(fmi2CallbackLogger logger, fmi2ComponentEnvironment environment, const char *name,
                         Status status, const char *text) {
    char escaped[1024];
    size_t length = 0;
    for (; *text && length + 2 < sizeof escaped; text++) {
        if (*text == '%' || *text == '#') escaped[length++] = *text;
        escaped[length++] = *text;
    }
    escaped[length] = '\0';
    if (logger) logger(environment, name, to_fmi2(status), log_category(status), escaped);
}

static void log_to_importer(Instance *self, Status status, const char *text) {
    const Component *component = (const Component *)self;
    send_message(component->logger, component->environment, component->name, status, text);
}

#endif
