/* threads CASE: many instances on many threads, then one instance handed from thread to thread. Each must end as it
 * does in a serial run. Instances differ in how far they run, and each fails once, so that it logs.
 * Prints the number of instances compared. */
#include "run.h"

#include <pthread.h>

enum { THREADS = 8, EACH = 4, STEPS = 16 };

typedef struct {
    const Fmu *fmu;
    int number;
    uint64_t digests[EACH];
} Job;

static pthread_barrier_t all_ready;

static void *work(void *argument) {
    Job *job = argument;
    Run runs[EACH];
    for (int i = 0; i < EACH; i++) start(&runs[i], job->fmu);
    for (int n = 0; n < STEPS + job->number; n++) {
        for (int i = 0; i < EACH; i++) advance(&runs[i], 1 + i);
    }
    for (int i = 0; i < EACH; i++) {
        const Saved saved = save(&runs[i]);
        runs[i].quiet = 1;
        REQUIRE(take_step(&runs[i], 0.0, -1.0) == FMI(Error) && runs[i].errors == 1);
        OK(restore(&runs[i], saved));
        free(saved.bytes);
        job->digests[i] = finish(&runs[i]);
    }
    return NULL;
}

static void *work_together(void *job) {
    pthread_barrier_wait(&all_ready);
    return work(job);
}

static void *take_a_turn(void *run) {
    advance(run, STEPS);
    return NULL;
}

static void many_instances(const Fmu *fmu) {
    Job parallel[THREADS];
    pthread_t threads[THREADS];
    pthread_barrier_init(&all_ready, NULL, THREADS);
    for (int t = 0; t < THREADS; t++) {
        parallel[t] = (Job){.fmu = fmu, .number = t};
        REQUIRE(pthread_create(&threads[t], NULL, work_together, &parallel[t]) == 0);
    }
    for (int t = 0; t < THREADS; t++) pthread_join(threads[t], NULL);
    for (int t = 0; t < THREADS; t++) {
        Job serial = {.fmu = fmu, .number = t};
        work(&serial);
        REQUIRE(memcmp(serial.digests, parallel[t].digests, sizeof serial.digests) == 0);
        REQUIRE(serial.digests[0] != serial.digests[1]);
    }
}

static void one_instance(const Fmu *fmu) {
    Run handed, serial;
    start(&handed, fmu);
    for (int t = 0; t < THREADS; t++) {
        pthread_t thread;
        REQUIRE(pthread_create(&thread, NULL, take_a_turn, &handed) == 0 && pthread_join(thread, NULL) == 0);
        advance(&handed, 1);
    }
    start(&serial, fmu);
    advance(&serial, THREADS * (STEPS + 1));
    REQUIRE(finish(&handed) == finish(&serial));
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    Fmu *fmu = open_fmu(argv[1]);
    many_instances(fmu);
    one_instance(fmu);
    printf("%d\n", THREADS * EACH + 1);
    close_fmu(fmu);
    return 0;
}
