/* What the benchmark's C programs share. */
#include <math.h>
#include <time.h>

static inline double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* From -0.5 to 0.5, and different at each step. HipparchusSteps.java has the same. */
static inline double pattern(long n) { return (double)(n * 37 & 127) / 127.0 - 0.5; }
