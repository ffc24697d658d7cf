/* What every driver builds on: an FMU's functions, and its case file, which harness/native.py describes.
 * -DFMI_VERSION=2 or 3 chooses the version, and FMI(OK) is then fmi2OK or fmi3OK.
 *
 * The binary that the case file names is loaded with global symbols. With -DLINKED="MODEL(A) MODEL(B)" the functions
 * come from the sources of A and B instead, linked into the driver. */
#define _XOPEN_SOURCE 700
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if FMI_VERSION == 2
#include "functions_v2.h"
#else
#include "functions_v3.h"
#endif

#define FUNCTIONS(X, m) \
    X(m, GetVersion) X(m, SetDebugLogging) X(m, FreeInstance) X(m, EnterInitializationMode) \
    X(m, ExitInitializationMode) X(m, Terminate) X(m, Reset) X(m, GetBoolean) X(m, GetString) X(m, SetBoolean) \
    X(m, SetString) X(m, GetDirectionalDerivative) X(m, EnterEventMode) X(m, EnterContinuousTimeMode) \
    X(m, CompletedIntegratorStep) X(m, SetTime) X(m, SetContinuousStates) X(m, GetEventIndicators) \
    X(m, GetContinuousStates) X(m, GetNominalsOfContinuousStates) X(m, DoStep) OWN_FUNCTIONS(X, m) \
    RENAMED_FUNCTIONS(X##_AS, m)

typedef FMI(Status) Status;
typedef FMI(Boolean) Boolean;
typedef FMI(ValueReference) Reference;

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define REQUIRE(condition) ((condition) ? (void)0 : give_up(#condition, __FILE__, __LINE__))
#define OK(call) REQUIRE((call) == FMI(OK))

typedef struct {
    Reference reference;
    char type;      /* Real, Integer, Boolean */
    char causality; /* input, output, parameter, local, calculatedParameter, time */
    double start;
} Variable;

typedef struct {
    int step, variable;
    double value;
} Change;

typedef struct {
#define FIELD_AS(m, name, field) FMI_TYPE(name) *field;
#define FIELD(m, name) FIELD_AS(m, name, name)
    FUNCTIONS(FIELD, )
    void *library;
    char binary[4096], model[256], guid[256];
    double step;
    int steps, steps_per_row, n_states, n_variables, n_changes;
    Variable *variables;
    Change *changes;
} Fmu;

static inline void give_up(const char *what, const char *file, int line) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    fflush(NULL);
    _Exit(1);
}

#define BIND(m, name) BIND_AS(m, name, name)

#if defined LINKED
#define DECLARE_AS(m, name, field) FMI_TYPE(name) FMI_LINKED(m, name);
#define DECLARE(m, name) DECLARE_AS(m, name, name)
#define MODEL(m) FUNCTIONS(DECLARE, m)
LINKED
#undef MODEL

static inline void load(Fmu *fmu) {
#define BIND_AS(m, name, field) fmu->field = FMI_LINKED(m, name);
#define MODEL(m) if (strcmp(fmu->model, #m) == 0) { FUNCTIONS(BIND, m) }
    LINKED
    REQUIRE(fmu->DoStep);
}

static inline void unload(Fmu *fmu) { (void)fmu; }
#else
#ifdef _WIN32
#include <windows.h>
#define dlopen(file, flags) LoadLibraryA(file)
#define dlsym GetProcAddress
#define dlclose(library) (!FreeLibrary(library))
#else
#include <dlfcn.h>
#endif

static inline void load(Fmu *fmu) {
    REQUIRE(fmu->library = dlopen(fmu->binary, RTLD_NOW | RTLD_GLOBAL));
#define BIND_AS(m, name, field) \
    REQUIRE(fmu->field = (FMI_TYPE(name) *)(uintptr_t)dlsym(fmu->library, FMI_PREFIX #name));
    FUNCTIONS(BIND, )
}

static inline void unload(Fmu *fmu) { REQUIRE(dlclose(fmu->library) == 0); }
#endif

static inline Fmu *open_fmu(const char *case_file) {
    FILE *in = fopen(case_file, "r");
    Fmu *fmu = calloc(1, sizeof *fmu);
    REQUIRE(in && fscanf(in, "%4095[^\n] %255s %255s", fmu->binary, fmu->model, fmu->guid) == 3);
    REQUIRE(fscanf(in, "%lf %d %d %d %d %d", &fmu->step, &fmu->steps, &fmu->steps_per_row, &fmu->n_states,
                   &fmu->n_variables, &fmu->n_changes) == 6);
    fmu->variables = calloc(fmu->n_variables, sizeof(Variable));
    fmu->changes = calloc(fmu->n_changes, sizeof(Change));
    for (Variable *each = fmu->variables; each < fmu->variables + fmu->n_variables; each++) {
        REQUIRE(fscanf(in, "%u %c %c %lf", &each->reference, &each->type, &each->causality, &each->start) == 4);
    }
    for (Change *each = fmu->changes; each < fmu->changes + fmu->n_changes; each++) {
        REQUIRE(fscanf(in, "%d %d %lf", &each->step, &each->variable, &each->value) == 3);
    }
    fclose(in);
    load(fmu);
    return fmu;
}

static inline void close_fmu(Fmu *fmu) {
    unload(fmu);
    free(fmu->variables);
    free(fmu->changes);
    free(fmu);
}
