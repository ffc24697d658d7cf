/* The states between the solver's last steps, as polynomials. A place on the path is a time before its end. */
#ifndef BIOFMU_PATH_H
#define BIOFMU_PATH_H

#include "biofmu_methods.h"
#include "biofmu_model.h"
#include "biofmu_vectors.h"

enum { MOST_PIECES = N_STATES > 12 ? 64 : 16, INNER_TIMES = 5 };

/* At the share s of the step, the states are first + s (last - first) + s (1 - s) (bend + s twist + s^2 curl). */
typedef struct {
    double time, length, per_length, back; /* back: from its end to that of the path */
    double first[N_STATES], last[N_STATES], bend[N_STATES], twist[N_STATES], curl[N_STATES];
} Piece;

typedef struct {
    Piece pieces[MOST_PIECES];
    int count, is_stiff; /* whether a piece is longer than its fastest mode's time constant */
    double length;
    Workspace work; /* its jacobian is that of the place last asked for, or else of the end */
    double v[N_PLACES];
} Path;

static void bend_by_rates(Path *path, const double *v, Piece *piece) {
    const double h = piece->length;
    model_rates(v, piece->first, piece->time, path->work.roots, piece->bend);
    model_rates(v, piece->last, piece->time + h, path->work.roots, piece->twist);
    EACH_STATE(i) {
        const double change = piece->last[i] - piece->first[i];
        piece->bend[i] = h * piece->bend[i] - change;
        piece->twist[i] = change - h * piece->twist[i] - piece->bend[i];
        piece->curl[i] = 0.0;
    }
}

/* Takes the step again by Rodas5P, for its stages. */
static GENERAL const Workspace *find_stages(Path *path, const double *v, const Piece *piece) {
    Workspace *work = &path->work;
    memcpy(path->v, v, sizeof path->v);
    memcpy(path->v, piece->first, sizeof piece->first);
    path->v[AT_TIME] = piece->time;
    model_rates(path->v, path->v, piece->time, work->roots, work->rates);
    linearize(path->v, work);
    stiff_step(path->v, piece->length, work);
    model_jacobian(v, piece->last, piece->time + piece->length, work->roots, work->jacobian);
    return work;
}

/* The rates of a stiff step magnify its error. So this uses the dense output of Rodas5P. */
static GENERAL void bend_by_stages(Piece *piece, const Workspace *work) {
    static const double DENSE[3][8] = {
        {25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
         0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493},
        {-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796,
         20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372},
        {11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643,
         -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722},
    };
    double *const parts[3] = {piece->bend, piece->twist, piece->curl};
    for (int k = 0; k < 3; k++) EACH_STATE(i) {
        double sum = 0.0;
        for (int s = 0; s < 8; s++) sum += DENSE[k][s] * work->k[s][i];
        parts[k][i] = sum;
    }
}

static void begin_path(Path *path) {
    path->is_stiff = 0;
    forget_roots(&path->work);
}

/* The path's jacobian must be that at x1. `stiff` has the step's stages by Rodas5P, or else is NULL. */
static GENERAL void extend_path(Path *path, const double *v, const double *x0, const double *x1, double now, double h,
                                const Workspace *stiff) {
    Piece *piece = &path->pieces[path->count++];
    piece->time = now;
    piece->length = h;
    piece->per_length = 1.0 / h;
    memcpy(piece->first, x0, sizeof piece->first);
    memcpy(piece->last, x1, sizeof piece->last);
    const int is_stiff = !(spectral_radius(path->work.jacobian, 1.0 / h) * h <= 1.0);
    if (is_stiff) bend_by_stages(piece, stiff ? stiff : find_stages(path, v, piece));
    else bend_by_rates(path, v, piece);
    path->is_stiff |= is_stiff;
}

static void close_path(Path *path) {
    path->length = 0.0;
    for (int k = path->count - 1; k >= 0; k--) {
        path->pieces[k].back = path->length;
        path->length += path->pieces[k].length;
    }
}

static int piece_at(const Path *path, double back) {
    int k = path->count - 1;
    while (k > 0 && back >= path->pieces[k - 1].back) k--;
    return k;
}

/* The far end of the stretch that has this many of the solver's steps after the one at `back`. */
static double path_horizon(const Path *path, double back, int steps) {
    const int k = piece_at(path, back) - steps;
    return k > 0 ? path->pieces[k - 1].back : path->length;
}

/* Returns the time there. */
static inline double states_on_path(const Path *path, double back, double *restrict x) {
    const Piece *piece = &path->pieces[piece_at(path, back)];
    const double share = (back - piece->back) * piece->per_length, rest = share < 1.0 ? share : 1.0, s = 1.0 - rest;
    EACH_STATE(i) {
        const double offset = piece->bend[i] + s * (piece->twist[i] + s * piece->curl[i]);
        x[i] = rest * piece->first[i] + s * piece->last[i] + s * rest * offset;
    }
    /* A rate law may have a pole just below 0. */
    UNROLLED_IF_TINY EACH_STATE(i) if (is_amount(i) && x[i] < 0.0) {
        x[i] = maximum(x[i], minimum(piece->first[i], piece->last[i]));
    }
    return piece->time + s * piece->length;
}

/* J at up to INNER_TIMES shares of a step. All the states come first, so that no Jacobian waits for its own. */
static GENERAL void jacobians_on_path(Path *path, const double *v, double back, double h, const double *shares,
                                      int count, double (*jacobians)[N_ENTRIES + 1]) {
    double x[INNER_TIMES][N_STATES], times[INNER_TIMES];
    for (int k = 0; k < count; k++) times[k] = states_on_path(path, back + shares[k] * h, x[k]);
    for (int k = 0; k < count; k++) model_jacobian(v, x[k], times[k], path->work.roots, jacobians[k]);
}

static const double *jacobian_on_path(Path *path, const double *v, double back) {
    const double share = 0.0;
    jacobians_on_path(path, v, back, 0.0, &share, 1, &path->work.jacobian);
    return path->work.jacobian;
}

#endif
