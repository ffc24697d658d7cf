/* The states between the solver's last steps, as a cubic for each. A place on the path is a time before its end. */
#ifndef BIOFMU_PATH_H
#define BIOFMU_PATH_H

#include "biofmu_methods.h"
#include "biofmu_model.h"

enum { MOST_PIECES = N_STATES > 12 ? 64 : 16 };

/* At the share s of the step, the states are first + s (last - first) + s (1 - s) (bend + s twist). */
typedef struct {
    double time, length, per_length, back; /* back: from its end to that of the path */
    double first[N_STATES], last[N_STATES], bend[N_STATES], twist[N_STATES];
} Piece;

typedef struct {
    Piece pieces[MOST_PIECES];
    int count;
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
    }
}

/* The rates of a stiff step magnify its error, so this cubic goes through two more states. At Lobatto's points its
 * own error cancels over the step. */
static GENERAL void bend_by_states(Path *path, const double *v, Piece *piece) {
    static const double SHARES[2] = {0.27639320225002103, 0.72360679774997897};
    double *const offsets[2] = {piece->bend, piece->twist};
    Workspace *work = &path->work;
    memcpy(path->v, v, sizeof path->v);
    memcpy(path->v, piece->first, sizeof piece->first);
    path->v[AT_TIME] = piece->time;
    model_rates(path->v, path->v, piece->time, work->roots, work->rates);
    linearize(path->v, work);
    for (int k = 0; k < 2; k++) {
        stiff_step(path->v, SHARES[k] * piece->length, work);
        EACH_STATE(i) {
            offsets[k][i] = 5.0 * (work->y[i] - piece->first[i] - SHARES[k] * (piece->last[i] - piece->first[i]));
        }
    }
    EACH_STATE(i) {
        piece->twist[i] = (piece->twist[i] - piece->bend[i]) / (SHARES[1] - SHARES[0]);
        piece->bend[i] -= SHARES[0] * piece->twist[i];
    }
    model_jacobian(v, piece->last, piece->time + piece->length, work->roots, work->jacobian);
}

static void extend_path(Path *path, const double *v, const double *x0, const double *x1, double now, double h) {
    if (path->count == 0) {
        forget_roots(&path->work);
        memset(path->work.jacobian, 0, sizeof path->work.jacobian);
    }
    Piece *piece = &path->pieces[path->count++];
    piece->time = now;
    piece->length = h;
    piece->per_length = 1.0 / h;
    memcpy(piece->first, x0, sizeof piece->first);
    memcpy(piece->last, x1, sizeof piece->last);
    model_jacobian(v, x1, now + h, path->work.roots, path->work.jacobian);
    if (spectral_radius(path->work.jacobian, 1.0 / h) * h <= 1.0) bend_by_rates(path, v, piece);
    else bend_by_states(path, v, piece);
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

static GENERAL const double *jacobian_on_path(Path *path, const double *v, double back) {
    const Piece *piece = &path->pieces[piece_at(path, back)];
    const double share = (back - piece->back) * piece->per_length, rest = share < 1.0 ? share : 1.0, s = 1.0 - rest;
    double x[N_STATES];
    EACH_STATE(i) {
        x[i] = rest * piece->first[i] + s * piece->last[i] + s * rest * (piece->bend[i] + s * piece->twist[i]);
    }
    /* A rate law may have a pole just below 0. */
    EACH_STATE(i) if (x[i] < 0.0 && is_amount(i)) x[i] = maximum(x[i], minimum(piece->first[i], piece->last[i]));
    model_jacobian(v, x, piece->time + s * piece->length, path->work.roots, path->work.jacobian);
    return path->work.jacobian;
}

#endif
