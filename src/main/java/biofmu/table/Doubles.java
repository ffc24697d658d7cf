package biofmu.table;

import java.util.Arrays;

/** A growing list of doubles, in chunks, so that growing never holds two copies of a long column. */
final class Doubles {
    private static final int BITS = 14;
    private static final int CHUNK = 1 << BITS;

    private double[][] chunks = {new double[16]};
    private int size;

    void add(double value) {
        int chunk = size >> BITS;
        if (chunk == chunks.length) {
            chunks = Arrays.copyOf(chunks, chunk + 1);
            chunks[chunk] = new double[CHUNK];
        } else if (chunk == 0 && size == chunks[0].length) {
            chunks[0] = Arrays.copyOf(chunks[0], 2 * size);
        }
        chunks[chunk][size++ & CHUNK - 1] = value;
    }

    double get(int index) {
        return chunks[index >> BITS][index & CHUNK - 1];
    }

    int size() {
        return size;
    }

    double[] toArray(int length) {
        double[] values = new double[length];
        for (int from = 0; from < length; from += CHUNK) {
            System.arraycopy(chunks[from >> BITS], 0, values, from, Math.min(CHUNK, length - from));
        }
        return values;
    }
}
