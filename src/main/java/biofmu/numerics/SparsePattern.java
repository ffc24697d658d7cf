package biofmu.numerics;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Where the factors L and U of a sparse matrix have entries, if its pivots are taken from the diagonal in an order that
 * keeps them sparse (Markowitz 1957). That suits a stiff solver's shift I - J, whose diagonal a shorter step always
 * strengthens. Rows and columns keep their own numbers.
 *
 * <p>Step k eliminates row {@code order[k]}. Its entries lie from {@code starts[k]} up to {@code starts[k + 1]}, in the
 * order of elimination of their {@code columns}: those of L, the pivot at {@code pivots[k]}, then those of U.
 */
@Internal
public final class SparsePattern {
    public final int[] order;
    public final int[] starts;
    public final int[] pivots;
    public final int[] columns;
    /** The step that eliminates each row. */
    public final int[] steps;

    /** Takes each row's columns. The diagonal counts as present. */
    public SparsePattern(int[][] entries) {
        int n = entries.length;
        order = new int[n];
        steps = new int[n];
        starts = new int[n + 1];
        pivots = new int[n];
        List<Set<Integer>> filled = eliminate(entries);
        for (int k = 0; k < n; k++) {
            starts[k + 1] = starts[k] + filled.get(order[k]).size();
        }
        columns = new int[starts[n]];
        for (int k = 0; k < n; k++) {
            int[] sorted = filled.get(order[k]).stream().mapToInt(column -> steps[column]).sorted().toArray();
            pivots[k] = starts[k] + Arrays.binarySearch(sorted, k);
            for (int i = 0; i < sorted.length; i++) {
                columns[starts[k] + i] = order[sorted[i]];
            }
        }
    }

    /** The place of an entry among the {@link #columns}. */
    public int place(int row, int column) {
        int low = starts[steps[row]];
        int high = starts[steps[row] + 1] - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            low = steps[columns[middle]] < steps[column] ? middle + 1 : low;
            high = steps[columns[middle]] < steps[column] ? high : middle;
        }
        return low;
    }

    /** The multiplications of one factorization. */
    public long work() {
        long sum = 0;
        for (int k = 0; k < order.length; k++) {
            for (int place = starts[k]; place < pivots[k]; place++) {
                int earlier = steps[columns[place]];
                sum += starts[earlier + 1] - pivots[earlier];
            }
        }
        return sum;
    }

    /** Chooses the order, and returns each row's columns in the factors. */
    private List<Set<Integer>> eliminate(int[][] entries) {
        int n = entries.length;
        List<Set<Integer>> filled = new ArrayList<>();
        // What is left to eliminate, without the diagonal.
        List<Set<Integer>> rows = new ArrayList<>();
        List<Set<Integer>> users = new ArrayList<>();
        for (int i = 0; i < n; i++) {
            filled.add(new HashSet<>(Set.of(i)));
            rows.add(new HashSet<>());
            users.add(new HashSet<>());
        }
        for (int i = 0; i < n; i++) {
            for (int j : entries[i]) {
                if (filled.get(i).add(j)) {
                    rows.get(i).add(j);
                    users.get(j).add(i);
                }
            }
        }
        long[] keys = new long[n];
        Arrays.setAll(keys, i -> (long) rows.get(i).size() * users.get(i).size() * n + i);
        var waiting = new TreeSet<>(Arrays.stream(keys).boxed().toList());
        for (int k = 0; k < n; k++) {
            int pivot = (int) (waiting.pollFirst() % n);
            order[k] = pivot;
            steps[pivot] = k;
            for (int i : users.get(pivot)) {
                rows.get(i).remove(pivot);
                for (int j : rows.get(pivot)) {
                    if (filled.get(i).add(j)) {
                        rows.get(i).add(j);
                        users.get(j).add(i);
                    }
                }
            }
            rows.get(pivot).forEach(j -> users.get(j).remove(pivot));
            for (Set<Integer> touched : List.of(users.get(pivot), rows.get(pivot))) {
                for (int i : touched) {
                    waiting.remove(keys[i]);
                    keys[i] = (long) rows.get(i).size() * users.get(i).size() * n + i;
                    waiting.add(keys[i]);
                }
            }
        }
        return filled;
    }
}
