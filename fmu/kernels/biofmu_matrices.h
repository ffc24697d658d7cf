/* Square matrices with a row for each state, stored by rows. Every inner loop runs along a row, so that compilers
 * vectorise it without reordering a sum. */
#ifndef BIOFMU_MATRICES_H
#define BIOFMU_MATRICES_H

#include "biofmu_model.h"
#include "biofmu_sparse.h"

/* Rows are padded with zeros to whole blocks, each of which stays in registers during a sum. */
enum {
    BLOCKS = (N_STATES + 9) / 10,
    BLOCK = ((N_STATES + BLOCKS - 1) / BLOCKS + 1) / 2 * 2,
    WIDTH = BLOCKS * BLOCK,
    CELLS = N_STATES * WIDTH,
    LANES = 6
};

/* With few entries, loops over the constant tables become straight code. */
#define IS_TINY (N_STATES * N_ENTRIES <= 600)
#if IS_TINY
#define UNROLLED_IF_TINY UNROLLED
#else
#define UNROLLED_IF_TINY
#endif

#define EACH_CELL(k) for (int k = 0; k < CELLS; k++)
#define EACH_LANE(k) UNROLLED for (int k = 0; k < LANES; k++)
#define ALONG_ROW(k) for (int k = 0; k < WIDTH; k++)
#define ALONG_BLOCK(k) UNROLLED for (int k = 0; k < BLOCK; k++)

static inline void add_row(double *restrict row, double factor, const double *restrict other) {
    ALONG_ROW(k) row[k] += factor * other[k];
}

/* sum += a' b, over the first `rows` rows of both. If `is_symmetric`, only up to the diagonal's blocks. */
static GENERAL void add_product(double *restrict sum, const double *a, const double *b, int rows, int is_symmetric) {
    for (int i = 0; i < N_STATES; i += 2) {
        const int has_pair = N_STATES % 2 == 0 || i + 1 < N_STATES;
        for (int from = 0; from < WIDTH && (from <= i || !is_symmetric); from += BLOCK) {
            double upper[BLOCK] = {0}, lower[BLOCK] = {0};
            for (int j = 0; j < rows; j++) {
                const double *left = a + j * WIDTH + i, *right = b + j * WIDTH + from;
                ALONG_BLOCK(k) upper[k] += left[0] * right[k];
                ALONG_BLOCK(k) lower[k] += left[1] * right[k];
            }
            ALONG_BLOCK(k) sum[i * WIDTH + from + k] += upper[k];
            if (has_pair) ALONG_BLOCK(k) sum[(i + 1) * WIDTH + from + k] += lower[k];
        }
    }
}

/* product = a' b. */
static void multiply(double *restrict product, const double *a, const double *b) {
    memset(product, 0, CELLS * sizeof *product);
    add_product(product, a, b, N_STATES, 0);
}

static void mirror_lower_half(double *a) {
    EACH_STATE(i) for (int j = 0; j < i; j++) a[j * WIDTH + i] = a[i * WIDTH + j];
}

/* product = J' a. */
static GENERAL void multiply_sparse(double *restrict product, const double *restrict jacobian,
                                    const double *restrict a) {
    memset(product, 0, CELLS * sizeof *product);
    UNROLLED_IF_TINY EACH_STATE(i) UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
        add_row(product + COLUMNS[p] * WIDTH, jacobian[p], a + i * WIDTH);
    }
}

/* As factorize, but in place and for several Jacobians at once. Their entries lie side by side, so this vectorises. */
static GENERAL void factorize_lanes(double (*restrict lu)[LANES], double shift) {
    double row[N_STATES][LANES], factor[LANES];
    UNROLLED_IF_TINY EACH_STATE(step) {
        const int i = ORDER[step];
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) EACH_LANE(k) row[COLUMNS[p]][k] = -lu[p][k];
        EACH_LANE(k) row[i][k] += shift;
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) {
            const Row above = ROWS[COLUMNS[p]];
            EACH_LANE(k) factor[k] = row[COLUMNS[p]][k] * lu[above.pivot][k];
            EACH_LANE(k) lu[p][k] = factor[k];
            UNROLLED_IF_TINY for (int q = above.pivot + 1; q < above.end; q++) {
                EACH_LANE(k) row[COLUMNS[q]][k] -= factor[k] * lu[q][k];
            }
        }
        EACH_LANE(k) lu[ROWS[i].pivot][k] = 1.0 / (fabs(row[i][k]) >= LEAST_PIVOT * shift ? row[i][k] : NAN);
        UNROLLED_IF_TINY for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) {
            EACH_LANE(k) lu[p][k] = row[COLUMNS[p]][k];
        }
    }
}

/* The factors' entries by columns: from starts[i] those of U in column i, and from starts[N_STATES + i] those of L. */
typedef struct {
    int starts[2 * N_STATES + 2];
    struct {
        int place, cell; /* in the factors; and where the matching row of a matrix begins */
    } entries[N_ENTRIES];
} Columns;

static void list_columns(Columns *columns) {
    int *next = columns->starts + 1;
    memset(columns->starts, 0, sizeof columns->starts);
    EACH_STATE(i) for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
        next[COLUMNS[p] + (p < ROWS[i].pivot ? N_STATES : 0) + 1] += p != ROWS[i].pivot;
    }
    for (int k = 0; k < 2 * N_STATES; k++) next[k + 1] += next[k];
    EACH_STATE(i) for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
        if (p == ROWS[i].pivot) continue;
        const int at = next[COLUMNS[p] + (p < ROWS[i].pivot ? N_STATES : 0)]++;
        columns->entries[at].place = p;
        columns->entries[at].cell = i * WIDTH;
    }
}

/* a = (shift I - J')^-1 a, from the factors of shift I - J, whose entries lie `stride` apart. A few rows stay in
 * registers as they are. With more, each gathers all its terms before it is stored. */
static GENERAL void divide_sparse(double *restrict a, const double *restrict lu, int stride, const Columns *columns) {
    double row[WIDTH];
    if (IS_TINY) {
        UNROLLED_IF_TINY EACH_STATE(step) {
            const int i = ORDER[step];
            ALONG_ROW(k) row[k] = a[i * WIDTH + k] *= lu[ROWS[i].pivot * stride];
            UNROLLED_IF_TINY for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) {
                add_row(a + COLUMNS[p] * WIDTH, -lu[p * stride], row);
            }
        }
        UNROLLED_IF_TINY for (int step = N_STATES - 1; step >= 0; step--) {
            const int i = ORDER[step];
            ALONG_ROW(k) row[k] = a[i * WIDTH + k];
            UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) {
                add_row(a + COLUMNS[p] * WIDTH, -lu[p * stride], row);
            }
        }
        return;
    }
    for (int step = 0; step < 2 * N_STATES; step++) {
        const int is_upper = step < N_STATES, i = ORDER[is_upper ? step : 2 * N_STATES - 1 - step];
        const int *bounds = columns->starts + (is_upper ? i : N_STATES + i);
        const double pivot = is_upper ? lu[ROWS[i].pivot * stride] : 1.0;
        if (!is_upper && bounds[0] == bounds[1]) continue;
        for (double *block = a; block < a + WIDTH; block += BLOCK) {
            double sum[BLOCK];
            ALONG_BLOCK(k) sum[k] = block[i * WIDTH + k];
            for (int at = bounds[0]; at < bounds[1]; at++) {
                const double factor = lu[columns->entries[at].place * stride];
                const double *other = block + columns->entries[at].cell;
                ALONG_BLOCK(k) sum[k] -= factor * other[k];
            }
            ALONG_BLOCK(k) block[i * WIDTH + k] = pivot * sum[k];
        }
    }
}

#endif
