package biofmu.analysis;

import biofmu.analysis.FitResult.Optimum;
import biofmu.numerics.BoundedLeastSquares;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/** Searches from the first guess and from seeded others, and tells the end points apart. */
final class FitSearch {
    /** How far a guess lies from the first where there is no bound, in the coordinate: a factor of about 10. */
    private static final double REACH = Math.log(10);
    private static final int MOST_SCANS = 10;

    /** Where one search ended. */
    record End(Residuals function, BoundedLeastSquares search, boolean settled, double squares) {
    }

    /** Best first. A guess at which the model cannot be run has none. */
    final List<End> ends;
    final int starts;
    private final FitProblem problem;
    private final DoubleConsumer progress;
    private final FitScan scan;
    private double least = Double.POSITIVE_INFINITY;

    FitSearch(FitProblem problem, int starts, long seed, DoubleConsumer progress) {
        this.problem = problem;
        this.starts = starts;
        this.progress = progress;
        scan = new FitScan(problem);
        var own = new Residuals(problem);
        double[] first = own.first(problem.start());
        double[][] guesses = guesses(new Random(seed));
        ends = starts == 1 ? List.of(search(own, problem.start(), first))
                : IntStream.range(0, starts).parallel().mapToObj(i -> {
                    Residuals function = own.copy();
                    double[] guess = i == 0 ? problem.start() : guesses[i - 1];
                    double[] residuals = i == 0 ? first : function.residuals(guess);
                    return residuals == null ? null : search(function, guess, residuals);
                }).filter(Objects::nonNull).sorted(Comparator.comparingDouble(End::squares)).toList();
    }

    /** A Latin hypercube: each unknown's span is cut into as many slices as there are guesses, and each gets one. */
    private double[][] guesses(Random random) {
        double[][] guesses = new double[starts - 1][problem.unknowns.size()];
        for (int j = 0; j < problem.unknowns.size(); j++) {
            Unknown unknown = problem.unknowns.get(j);
            double middle = unknown.coordinate(unknown.start());
            double low = Double.isFinite(unknown.lower()) ? unknown.coordinate(unknown.lower()) : middle - REACH;
            double high = Double.isFinite(unknown.upper()) ? unknown.coordinate(unknown.upper()) : middle + REACH;
            List<Integer> slices = new ArrayList<>(IntStream.range(0, guesses.length).boxed().toList());
            Collections.shuffle(slices, random);
            for (int i = 0; i < guesses.length; i++) {
                guesses[i][j] = low + (high - low) * (slices.get(i) + random.nextDouble()) / guesses.length;
            }
        }
        return guesses;
    }

    private End search(Residuals function, double[] guess, double[] residuals) {
        End end = descend(function, guess, residuals);
        for (int scans = 0; scans < MOST_SCANS; scans++) {
            double[] better = scan.better(function, end.search.point(), end.squares);
            double[] there = better == null ? null : function.residuals(better);
            if (there == null) {
                return end;
            }
            end = descend(function, better, there);
        }
        return new End(function, end.search, false, end.squares);
    }

    private End descend(Residuals function, double[] guess, double[] residuals) {
        var search = new BoundedLeastSquares(problem.unknowns, function, this::report);
        boolean settled = search.minimise(guess, residuals);
        return new End(function, search, settled, BoundedLeastSquares.squares(search.residuals()));
    }

    private synchronized void report(double squares) {
        least = Math.min(least, squares);
        progress.accept(least);
    }

    List<Optimum> optima() {
        List<List<End>> groups = new ArrayList<>();
        for (End end : ends) {
            groups.stream().filter(group -> isSame(group.get(0), end)).findFirst()
                    .ifPresentOrElse(group -> group.add(end), () -> groups.add(new ArrayList<>(List.of(end))));
        }
        return groups.stream().map(group -> {
            End best = group.get(0);
            double[] values = IntStream.range(0, problem.unknowns.size())
                    .mapToDouble(j -> problem.unknowns.get(j).value(best.search.point()[j])).toArray();
            return new Optimum(values, best.squares, group.size(), best.settled && !best.search.wasBlocked());
        }).toList();
    }

    /** Two ends are one optimum if they lie together, or are equally good with no ridge between them. */
    private boolean isSame(End better, End other) {
        double[] from = better.search.point();
        double[] to = other.search.point();
        if (MathArrays.distanceInf(from, to) < 0.01) {
            return true;
        }
        double level = 1.001 * better.squares + 1e-10 * problem.sides.length;
        double[] between = other.squares > level ? null
                : better.function.residuals(MathArrays.scale(0.5, MathArrays.ebeAdd(from, to)));
        return between != null && BoundedLeastSquares.squares(between) <= level;
    }
}
