/* What the fuzzers share: seeded choices, and a watchdog. Each seed is a trial of its own, and can be run alone. */
#include "run.h"

#include <float.h>
#include <sys/time.h>

/* Processor time, so that a busy machine is no hang. */
enum { SECONDS_PER_TRIAL = 60 };

static uint64_t random_state;

/* SplitMix64. */
static inline uint64_t random_word(void) {
    uint64_t z = random_state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

static inline size_t below(size_t limit) { return random_word() % limit; }

static inline int one_in(size_t times) { return below(times) == 0; }

static inline double extreme(void) {
    static const double VALUES[] = {0.0, 5e-324, DBL_MIN, 1e-300, 1e-30, 1.0, 1e18, 1e30, 1e154, 1e300, DBL_MAX,
                                    INFINITY, NAN};
    const double value = VALUES[below(COUNT(VALUES))];
    return one_in(3) ? -value : value;
}

/* Mostly near the usual value, and one time in `odds` extreme. */
static inline double around(double usual, size_t odds) {
    static const double FACTORS[] = {1.0, 1.0, 1.0, 0.9, 1.1, 0.5, 2.0, 0.1, 10.0};
    return one_in(odds) ? extreme() : usual * FACTORS[below(COUNT(FACTORS))];
}

/* The last seed on the error stream is the one that failed. A hang ends in SIGVTALRM. */
static inline void begin_trial(int seed) {
    const struct itimerval limit = {{0, 0}, {SECONDS_PER_TRIAL, 0}};
    REQUIRE(setitimer(ITIMER_VIRTUAL, &limit, NULL) == 0);
    fprintf(stderr, "seed %d\n", seed);
    random_state = (uint64_t)seed;
}
