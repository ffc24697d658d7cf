/* The Kalman filter's room to work in, and the layout of its memory, which KalmanMemory.java sizes. */
#ifndef BIOFMU_KALMAN_WORK_H
#define BIOFMU_KALMAN_WORK_H

#include "biofmu_covariance.h"
#include "biofmu_methods.h"
#include "biofmu_model.h"

#define EACH_SENSOR(s) for (int s = 0; s < N_SENSORS; s++)

/* The memory begins with what Model Exchange knows of the last event, and of one later point. Then come the inputs'
 * means since the last sample, and the span that they cover. The rest is the history. */
enum {
    M_ANCHORED = 0,
    M_ANCHOR_TIME = 1,
    M_ANCHOR_STATES = 2,
    M_ANCHOR_INPUTS = M_ANCHOR_STATES + N_STATES,
    M_PROBE_TIME = M_ANCHOR_INPUTS + N_INPUTS,
    M_PROBE_INPUTS = M_PROBE_TIME + 1,
    M_MEANS = M_PROBE_INPUTS + N_INPUTS,
    M_HISTORY = M_MEANS + N_DRIVERS + 1
};

/* A slot of the history: the values, time, switches and conditions as its sample began, each sensor's sum and number
 * of readings, and the inputs' means up to the next sample. */
enum {
    H_TIME = N_VALUES,
    H_SWITCHES = H_TIME + 1,
    H_SUMS = H_SWITCHES + N_SWITCHES + N_EVENTS,
    H_COUNTS = H_SUMS + N_SENSORS,
    H_MEANS = H_COUNTS + N_SENSORS,
    SLOT_WORDS = H_MEANS + N_DRIVERS,
    SLOTS = (KERNEL_WORDS - M_HISTORY) / SLOT_WORDS
};

typedef char MemoryHasThatLayout[KERNEL_WORDS == M_HISTORY + SLOTS * SLOT_WORDS ? 1 : -1];

enum { CACHE_LINE = 64 };

struct Follower {
    Covariance *covariance;                         /* in `room`, at the start of a cache line */
    double room[(sizeof(Covariance) + CACHE_LINE) / sizeof(double)];
    double p[N_STATES * N_STATES], noise[N_STATES]; /* P in full; v has its upper triangle */
    double *means;                                  /* at M_MEANS, or NULL while the past is run again */
};

typedef struct {
    Follower follower;
    double sensor_slopes[N_SENSOR_SLOPES + 1], deviation_slopes[N_DEVIATION_SLOPES + 1];
    double spread[N_STATES], gain[N_STATES], rest[N_STATES], change[N_STATES];
    /* For a run beside the instance's own. */
    double copy[N_PLACES];
    Workspace work;
} KernelWork;

static void load_covariance(const double *v, double *p) {
    const int *place = AT_COVARIANCES;
    EACH_STATE(i) for (int j = i; j < N_STATES; j++) p[i * N_STATES + j] = p[j * N_STATES + i] = v[*place++];
}

static void store_covariance(const double *p, double *v) {
    const int *place = AT_COVARIANCES;
    EACH_STATE(i) for (int j = i; j < N_STATES; j++) v[*place++] = p[i * N_STATES + j];
}

#endif
