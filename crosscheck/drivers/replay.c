/* replay MODE CASE...: runs reference cases side by side in one process, and prints rows of model, time and outputs.
 *
 *   cosimulation, exchange   the whole case, in that interface
 *   save                     the first half, and writes the state to CASE.state
 *   resume                   the second half, from CASE.state
 */
#include "run.h"
#include "model_exchange.h"

static void print_row(const Run *run) {
    printf("%s %.17g", run->fmu->model, run->steps * run->fmu->step);
    for (int i = 0; i < run->fmu->n_variables; i++) {
        double value;
        if (run->fmu->variables[i].causality != 'o') continue;
        OK(get(run, &run->fmu->variables[i], &value));
        printf(" %.17g", value);
    }
    printf("\n");
}

static int half_way(const Fmu *fmu) { return fmu->steps / fmu->steps_per_row / 2 * fmu->steps_per_row; }

static FILE *open_state(const char *case_file, const char *mode) {
    char name[4096];
    snprintf(name, sizeof name, "%s.state", case_file);
    FILE *file = fopen(name, mode);
    REQUIRE(file);
    return file;
}

static void write_state(const Run *run, FILE *file) {
    const Saved saved = save(run);
    REQUIRE(fwrite(saved.bytes, 1, saved.size, file) == saved.size && fclose(file) == 0);
    free(saved.bytes);
}

/* The changes of the first half are not made again: the state must hold them. */
static void read_state(Run *run, FILE *file) {
    static FMI(Byte) bytes[1 << 20];
    OK(restore(run, (Saved){bytes, fread(bytes, 1, sizeof bytes, file)}));
    fclose(file);
    run->steps = half_way(run->fmu);
    while (run->changes < run->fmu->n_changes && run->fmu->changes[run->changes].step < run->steps) run->changes++;
}

int main(int argc, char **argv) {
    const int exchange = !strcmp(argv[1], "exchange"), saving = !strcmp(argv[1], "save");
    const int resuming = !strcmp(argv[1], "resume"), count = argc - 2;
    char **cases = argv + 2;
    Run *runs = calloc(count, sizeof *runs);
    REQUIRE(exchange || saving || resuming || !strcmp(argv[1], "cosimulation"));
    for (int i = 0; i < count; i++) runs[i] = (exchange ? model_exchange : cosimulation)(open_fmu(cases[i]));
    for (int i = 0; i < count; i++) {
        instantiate(&runs[i], runs[i].fmu->model, NULL);
        if (resuming) read_state(&runs[i], open_state(cases[i], "rb"));
        else initialize(&runs[i]);
        if (!resuming) print_row(&runs[i]);
    }
    for (int moved = 1; moved;) {
        moved = 0;
        for (Run *run = runs; run < runs + count; run++) {
            if (run->steps >= (saving ? half_way(run->fmu) : run->fmu->steps)) continue;
            (exchange ? advance_model : advance)(run, run->fmu->steps_per_row);
            print_row(run);
            moved = 1;
        }
    }
    for (int i = 0; i < count; i++) {
        if (saving) write_state(&runs[i], open_state(cases[i], "wb"));
        finish(&runs[i]);
    }
    return 0;
}
