/* Times an FMU's binary through the FMI interface, and prints numbers as JSON. Linux only.
 *
 *   driver MODE LIBRARY GUID RESOURCES STEP COUNT REPEATS TOLERANCE INPUT LEVEL SWING PARAMETER VALUE OUTPUT...
 *
 * Each step sets INPUT to LEVEL + SWING * a fixed pattern, steps, and gets the OUTPUTs. PARAMETER, unless it is -1,
 * is set to VALUE before initialization. The modes:
 *   steps    the best time per step of REPEATS runs of COUNT steps
 *   crowd    the same with REPEATS instances stepped in turn
 *   latency  each step timed by itself, in REPEATS runs
 *   load     loading, instantiating and initializing, once
 */
#define _GNU_SOURCE
#include <malloc.h>

#include "host.h"
#include "workload.h"

enum { MAX_OUTPUTS = 1024, FIRST_OUTPUT_ARGUMENT = 14 };

static struct {
    const char *guid, *resources;
    double step, tolerance, level, swing, value;
    long count, repeats, parameter;
    unsigned input, outputs[MAX_OUTPUTS];
    size_t n_outputs;
} job;

static double results[MAX_OUTPUTS];

static void *start(void) {
    const unsigned parameter = (unsigned)job.parameter;
    void *c = instantiate(job.guid, job.resources);
    require(job.parameter < 0 || set_reals(c, &parameter, 1, &job.value) == 0, "setting the parameter");
    initialize(c, job.tolerance);
    return c;
}

static inline void exchange(void *c, long n) {
    const double input = job.level + job.swing * pattern(n);
    require((set_reals(c, &job.input, 1, &input) | do_step(c, (double)n * job.step, job.step) |
             get_reals(c, job.outputs, job.n_outputs, results)) == 0, "a step");
}

static double heap_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static void time_steps(long instances, long runs) {
    void **all = malloc((size_t)instances * sizeof *all);
    double best = 1e300, bytes = 0;
    for (long run = 0; run < runs; run++) {
        const double heap = heap_bytes();
        for (long i = 0; i < instances; i++) all[i] = start();
        const double begun = nanoseconds();
        for (long n = 0; n < job.count; n++) {
            for (long i = 0; i < instances; i++) exchange(all[i], n);
        }
        best = fmin(best, (nanoseconds() - begun) / (double)(job.count * instances));
        bytes = fmax(bytes, (heap_bytes() - heap) / (double)instances);
        for (long i = 0; i < instances && run + 1 < runs; i++) fmi.release(all[i]);
    }
    printf("{\"ns\": %g, \"bytes\": %g, \"outputs\": [", best, bytes);
    for (size_t i = 0; i < job.n_outputs; i++) printf("%s%.17g", i ? ", " : "", results[i]);
    printf("]}\n");
}

static int ascending(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Every run does the same work at step n, so that step's least time leaves out the operating system's interruptions. */
static void time_each_step(void) {
    float *times = malloc((size_t)job.count * sizeof *times), *least = malloc((size_t)job.count * sizeof *least);
    double own_worst = 0;
    for (long run = 0; run < job.repeats; run++) {
        void *c = start();
        for (long n = 0; n < job.count; n++) {
            const double begun = nanoseconds();
            exchange(c, n);
            times[n] = (float)(nanoseconds() - begun);
            least[n] = run == 0 ? times[n] : fminf(least[n], times[n]);
        }
        fmi.release(c);
    }
    for (long n = 0; n < job.count; n++) own_worst = fmax(own_worst, least[n]);
    qsort(times, (size_t)job.count, sizeof *times, ascending);
    printf("{\"median\": %g, \"p999\": %g, \"worst\": %g, \"own_worst\": %g}\n", times[job.count / 2],
           times[job.count - job.count / 1000], times[job.count - 1], own_worst);
}

int main(int argc, char **argv) {
    require(argc >= FIRST_OUTPUT_ARGUMENT && argc <= FIRST_OUTPUT_ARGUMENT + MAX_OUTPUTS, "the arguments");
    job.guid = argv[3];
    job.resources = argv[4];
    job.step = atof(argv[5]);
    job.count = atol(argv[6]);
    job.repeats = atol(argv[7]);
    job.tolerance = atof(argv[8]);
    job.input = (unsigned)atol(argv[9]);
    job.level = atof(argv[10]);
    job.swing = atof(argv[11]);
    job.parameter = atol(argv[12]);
    job.value = atof(argv[13]);
    for (int i = FIRST_OUTPUT_ARGUMENT; i < argc; i++) job.outputs[job.n_outputs++] = (unsigned)atol(argv[i]);

    const double begun = nanoseconds();
    load(argv[2]);
    if (strcmp(argv[1], "steps") == 0) time_steps(1, job.repeats);
    else if (strcmp(argv[1], "crowd") == 0) time_steps(job.repeats, 1);
    else if (strcmp(argv[1], "latency") == 0) time_each_step();
    else if (start()) printf("{\"ns\": %g}\n", nanoseconds() - begun);
    fflush(stdout);
    _Exit(0); /* PythonFMU can crash while it unloads */
}
