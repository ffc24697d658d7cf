/* Times an FMU's binary under a table of inputs, and prints the best time and each step's outputs as JSON.
 *
 *   replay LIBRARY GUID RESOURCES TOLERANCE REPEATS JOB_FILE [each]
 *
 * The job is words between spaces: the step; the counts of settings, inputs, outputs and rows; the value references of
 * the settings, inputs and outputs; the settings' values; and the rows of inputs, each held for one step.
 * With `each`, it also prints each step's least time. Reading the clock for those adds to the whole.
 */
#define _GNU_SOURCE
#include "host.h"
#include "workload.h"

static double number(void) {
    double value = 0;
    require(scanf("%lf", &value) == 1, "reading the job");
    return value;
}

static double *numbers(size_t count) {
    double *all = malloc(count * sizeof *all);
    for (size_t i = 0; i < count; i++) all[i] = number();
    return all;
}

static unsigned *references(size_t count) {
    unsigned *all = malloc(count * sizeof *all);
    for (size_t i = 0; i < count; i++) all[i] = (unsigned)number();
    return all;
}

int main(int argc, char **argv) {
    const int times_each = argc == 8;
    require((argc == 7 || times_each) && freopen(argv[6], "r", stdin), "the arguments");
    const double step = number();
    const size_t n_settings = (size_t)number(), n_inputs = (size_t)number(), n_outputs = (size_t)number();
    const size_t n_rows = (size_t)number();
    const unsigned *settings = references(n_settings), *inputs = references(n_inputs);
    const unsigned *outputs = references(n_outputs);
    const double *values = numbers(n_settings), *rows = numbers(n_rows * n_inputs);
    double *results = malloc(n_rows * n_outputs * sizeof *results), best = 1e300;
    double *least = malloc(n_rows * sizeof *least);
    for (size_t n = 0; n < n_rows; n++) least[n] = best;

    load(argv[1]);
    for (int run = 0; run < atoi(argv[5]); run++) {
        void *c = instantiate(argv[2], argv[3]);
        require(set_reals(c, settings, n_settings, values) == 0, "the settings");
        initialize(c, atof(argv[4]));
        const double begun = nanoseconds();
        for (size_t n = 0; n < n_rows; n++) {
            const double before = times_each ? nanoseconds() : 0;
            require(set_reals(c, inputs, n_inputs, rows + n * n_inputs) == 0 &&
                        do_step(c, (double)n * step, step) == 0 &&
                        get_reals(c, outputs, n_outputs, results + n * n_outputs) == 0,
                    "a step");
            if (times_each) least[n] = fmin(least[n], nanoseconds() - before);
        }
        best = fmin(best, nanoseconds() - begun);
        fmi.release(c);
    }
    printf("{\"ns\": %g, \"rows\": [", best);
    for (size_t i = 0; i < n_rows * n_outputs; i++) printf("%s%.17g", i ? ", " : "", results[i]);
    printf("], \"each\": [");
    for (size_t n = 0; times_each && n < n_rows; n++) printf("%s%g", n ? ", " : "", least[n]);
    printf("]}\n");
    return 0;
}
