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
    CELLS = N_STATES * WIDTH
};

/* With few entries, loops over the constant tables become straight code. */
#if N_STATES * N_ENTRIES <= 600
#define UNROLLED_IF_TINY UNROLLED
#else
#define UNROLLED_IF_TINY
#endif

#define EACH_CELL(k) for (int k = 0; k < CELLS; k++)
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

/* a = (shift I - J')^-1 a, from the factors of shift I - J. */
static GENERAL void divide_sparse(double *restrict a, const double *restrict lu) {
    double row[WIDTH];
    UNROLLED_IF_TINY EACH_STATE(step) {
        const int i = ORDER[step];
        ALONG_ROW(k) row[k] = a[i * WIDTH + k] *= lu[ROWS[i].pivot];
        UNROLLED_IF_TINY for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) {
            add_row(a + COLUMNS[p] * WIDTH, -lu[p], row);
        }
    }
    UNROLLED_IF_TINY for (int step = N_STATES - 1; step >= 0; step--) {
        const int i = ORDER[step];
        ALONG_ROW(k) row[k] = a[i * WIDTH + k];
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) {
            add_row(a + COLUMNS[p] * WIDTH, -lu[p], row);
        }
    }
}

#endif
