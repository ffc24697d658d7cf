/* Square matrices with a row for each state, stored by rows. Every inner loop runs along a row, so that compilers
 * vectorise it without reordering a sum. */
#ifndef BIOFMU_MATRICES_H
#define BIOFMU_MATRICES_H

#include "biofmu_model.h"
#include "biofmu_sparse.h"
#include "biofmu_vectors.h"

/* Rows are padded with zeros to whole blocks, each of which stays in registers during a sum. */
enum {
    BLOCKS = (N_STATES + 7) / 8,
    BLOCK = IS_TINY ? (N_STATES + 1) / 2 * 2 : 8,
    WIDTH = BLOCKS * BLOCK,
    CELLS = N_STATES * WIDTH,
    LONGEST_SPAN = 32,
    LANES = IS_TINY ? 6 : 8
};

#define EACH_CELL(k) for (int k = 0; k < CELLS; k++)
#define EACH_LANE(k) UNROLLED for (int k = 0; k < LANES; k++)
#define ALONG_ROW(k) for (int k = 0; k < WIDTH; k++)
#define ALONG_BLOCK(k) UNROLLED for (int k = 0; k < BLOCK; k++)

/* Runs a statement on each span of a row that fills the registers. Each has a constant `span`, and begins at `from`. */
#define EACH_SPAN(statement) \
    do { \
        const int whole = vector > 2 ? LONGEST_SPAN : LONGEST_SPAN / 2; \
        int from = 0; \
        for (; from + whole <= WIDTH; from += whole) { \
            const int span = whole; \
            statement; \
        } \
        const int span = WIDTH % whole; \
        if (span > 0) statement; \
    } while (0)
#define ALONG_SPAN(k) UNROLLED for (int k = 0; k < span; k++)

static INLINED void add_row(double *restrict row, double factor, const double *restrict other) {
    ALONG_ROW(k) row[k] += factor * other[k];
}

typedef struct {
    double factor;
    const double *matrix;
} Term;

static INLINED void combine_span(int span, double *restrict result, const Term *terms, int count, int at) {
    double sum[LONGEST_SPAN];
    ALONG_SPAN(k) sum[k] = terms[0].factor * terms[0].matrix[at + k];
    UNROLLED_IF_TINY for (int t = 1; t < count; t++) ALONG_SPAN(k) sum[k] += terms[t].factor * terms[t].matrix[at + k];
    ALONG_SPAN(k) result[at + k] = sum[k];
}

/* result = the sum of the terms, none of which is the result. */
static INLINED void combine_with(int vector, double *restrict result, const Term *terms, int count) {
    EACH_STATE(i) EACH_SPAN(combine_span(span, result, terms, count, i * WIDTH + from));
}
OPERATION(combine, (int vector, double *restrict result, const Term *terms, int count), result, terms, count)

/* sums = the diagonal of a' W a, for a diagonal W. */
static INLINED void sum_squares_with(int vector, double *restrict sums, const double *weights, const double *a) {
    (void)vector;
    ALONG_ROW(k) sums[k] = 0.0;
    EACH_STATE(j) ALONG_ROW(k) sums[k] += weights[j] * a[j * WIDTH + k] * a[j * WIDTH + k];
}
OPERATION(sum_squares, (int vector, double *restrict sums, const double *weights, const double *a), sums, weights, a)

/* result = factor W a, for a diagonal W. */
static INLINED void weigh_rows_with(int vector, double *restrict result, double factor, const double *weights,
                                    const double *a) {
    (void)vector;
    EACH_STATE(j) ALONG_ROW(k) result[j * WIDTH + k] = factor * weights[j] * a[j * WIDTH + k];
}
OPERATION(weigh_rows, (int vector, double *restrict result, double factor, const double *weights, const double *a),
           result, factor, weights, a)

/* sum += a' b. If `is_symmetric`, only up to the diagonal's blocks. */
static INLINED void add_product_with(int vector, double *restrict sum, const double *a, const double *b,
                                     int is_symmetric) {
    const int height = vector;
    UNROLLED_IF_TINY for (int i = 0; i < N_STATES; i += height) {
        for (int from = 0; from < WIDTH && (from <= i || !is_symmetric); from += BLOCK) {
            const int span = IS_TINY && is_symmetric && i + 2 - from < BLOCK ? i + 2 - from : BLOCK;
            double tile[8][BLOCK] = {{0}};
            EACH_STATE(j) UNROLLED for (int r = 0; r < height; r++) {
                ALONG_BLOCK(k) if (k < span) tile[r][k] += a[j * WIDTH + i + r] * b[j * WIDTH + from + k];
            }
            UNROLLED for (int r = 0; r < height; r++) {
                if (i + r < N_STATES) ALONG_BLOCK(k) if (k < span) sum[(i + r) * WIDTH + from + k] += tile[r][k];
            }
        }
    }
}
OPERATION(add_product, (int vector, double *restrict sum, const double *a, const double *b, int is_symmetric),
           sum, a, b, is_symmetric)

/* product = a' b. */
static INLINED void multiply(int vector, double *restrict product, const double *a, const double *b) {
    EACH_CELL(k) product[k] = 0.0;
    add_product(vector, product, a, b, 0);
}

static inline void transpose(double *restrict result, const double *restrict a) {
    EACH_STATE(i) ALONG_ROW(j) result[i * WIDTH + j] = j < N_STATES ? a[j * WIDTH + i] : 0.0;
}

static void mirror_lower_half(double *a) {
    EACH_STATE(i) for (int j = 0; j < i; j++) a[j * WIDTH + i] = a[i * WIDTH + j];
}

/* product = J' a. */
static INLINED void multiply_sparse_with(int vector, double *restrict product, const double *restrict jacobian,
                                         const double *restrict a) {
    (void)vector;
    EACH_CELL(k) product[k] = 0.0;
    UNROLLED_IF_TINY EACH_STATE(i) UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
        add_row(product + COLUMNS[p] * WIDTH, jacobian[p], a + i * WIDTH);
    }
}
OPERATION(multiply_sparse, (int vector, double *restrict product, const double *jacobian, const double *a),
           product, jacobian, a)

/* As factorize, but for several Jacobians at once. The factors lie side by side, so this vectorises. */
static INLINED void factorize_lanes_with(int vector, double (*restrict lu)[LANES], const double *const *jacobians,
                                         const double *restrict shifts) {
    double row[N_STATES][LANES], factor[LANES];
    (void)vector;
    UNROLLED_IF_TINY EACH_STATE(step) {
        const int i = ORDER[step];
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].end; p++) {
            EACH_LANE(k) row[COLUMNS[p]][k] = -jacobians[k][p];
        }
        EACH_LANE(k) row[i][k] += shifts[k];
        UNROLLED_IF_TINY for (int p = ROWS[i].start; p < ROWS[i].pivot; p++) {
            const Row above = ROWS[COLUMNS[p]];
            EACH_LANE(k) factor[k] = row[COLUMNS[p]][k] * lu[above.pivot][k];
            EACH_LANE(k) lu[p][k] = factor[k];
            UNROLLED_IF_TINY for (int q = above.pivot + 1; q < above.end; q++) {
                EACH_LANE(k) row[COLUMNS[q]][k] -= factor[k] * lu[q][k];
            }
        }
        EACH_LANE(k) lu[ROWS[i].pivot][k] = 1.0 / (fabs(row[i][k]) >= LEAST_PIVOT * shifts[k] ? row[i][k] : NAN);
        UNROLLED_IF_TINY for (int p = ROWS[i].pivot + 1; p < ROWS[i].end; p++) {
            EACH_LANE(k) lu[p][k] = row[COLUMNS[p]][k];
        }
    }
}
OPERATION(factorize_lanes, (int vector, double (*restrict lu)[LANES], const double *const *jacobians,
                            const double *restrict shifts), lu, jacobians, shifts)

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

static INLINED void substitute(int span, double *x, const double *right, const double *restrict lu, int stride,
                               const Columns *columns) {
    for (int step = 0; step < 2 * N_STATES; step++) {
        const int is_upper = step < N_STATES, i = ORDER[is_upper ? step : 2 * N_STATES - 1 - step];
        const int *bounds = columns->starts + (is_upper ? i : N_STATES + i);
        const double pivot = is_upper ? lu[ROWS[i].pivot * stride] : 1.0, *row = (is_upper ? right : x) + i * WIDTH;
        double sum[LONGEST_SPAN];
        if (!is_upper && bounds[0] == bounds[1]) continue;
        ALONG_SPAN(k) sum[k] = row[k];
        for (int at = bounds[0]; at < bounds[1]; at++) {
            const double factor = lu[columns->entries[at].place * stride], *other = x + columns->entries[at].cell;
            ALONG_SPAN(k) sum[k] -= factor * other[k];
        }
        ALONG_SPAN(k) x[i * WIDTH + k] = pivot * sum[k];
    }
}

/* a = (shift I - J')^-1 right, from the factors of shift I - J, whose entries lie `stride` apart. Both may be the same
 * matrix. A few rows stay in registers as they are. With more, each gathers all its terms before it is stored. */
static INLINED void divide_sparse_with(int vector, double *a, const double *right, const double *restrict lu,
                                       int stride, const Columns *columns) {
    double row[WIDTH];
    if (IS_TINY) {
        if (a != right) memcpy(a, right, CELLS * sizeof *a);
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
    EACH_SPAN(substitute(span, a + from, right + from, lu, stride, columns));
}
OPERATION(divide_sparse, (int vector, double *a, const double *right, const double *restrict lu, int stride,
                           const Columns *columns), a, right, lu, stride, columns)

#endif
