package biofmu.internal;

/** The normalised mean square error of pairs: mean((a - b)^2) / (mean(a) mean(b)). */
public final class Nmse {
    private double squares;
    private double firstSum;
    private double secondSum;
    private long count;

    public void add(double first, double second) {
        squares += (first - second) * (first - second);
        firstSum += first;
        secondSum += second;
        count++;
    }

    /** NaN unless the product of the means is positive. */
    public double value() {
        double scale = firstSum * secondSum;
        return scale > 0 ? squares * count / scale : Double.NaN;
    }
}
