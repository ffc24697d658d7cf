package biofmu.library.controllers;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Excerpt;
import biofmu.model.Range;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds where equations jump, which derivatives do not see. It passes a corner such as
 * {@code if h > 0 then sqrt(h) else 0}, the guard of a pole, and a switch whose instants are known in advance. From
 * random points it goes along one variable to where a comparison, a floor or a mod changes, and looks at both sides.
 */
final class Discontinuities {
    private static final int NEAR_TRIALS = 24;
    private static final int FAR_TRIALS = 64;
    /** In nominals: a jump is as high between these two distances, unlike a slope, a root's flank or a pole. */
    private static final double NARROW = 1e-14;
    private static final double WIDE = 1e-6;
    /** Keeps a root's unknown apart from a variable of its name. */
    private static final String FRESH = "#";
    private static final Range TRUTH = new Range(0, 1, false);

    /** The values that a symbol can have. A root's unknown has no typical size, so its nominal is next to 0. */
    private record Axis(double start, double nominal, Range range, boolean whole) {
        double near(Random random) {
            return whole ? clip(start + random.nextInt(3) - 1)
                    : clip(start + 0.1 * nominal * (2 * random.nextDouble() - 1));
        }

        double far(Random random) {
            double size = Math.max(Math.abs(start), nominal) * Math.pow(10, random.nextGaussian());
            return whole ? clip(start + random.nextInt(11) - 5)
                    : clip(range.min() < 0 && random.nextInt(4) == 0 ? -size : size);
        }

        double clip(double value) {
            return Math.max(range.min(), Math.min(value, range.max()));
        }

        /** Rising values of all sizes, to just beyond the ends of the range, where solvers go too. */
        double[] grid(Random random) {
            double shift = random.nextDouble();
            return IntStream.range(-20, 42).mapToDouble(k -> nominal * Math.pow(2, k + shift))
                    .flatMap(size -> DoubleStream.of(-size, size))
                    .map(value -> Math.max(range.min() - WIDE * nominal, Math.min(value, range.max() + WIDE * nominal)))
                    .sorted().distinct().toArray();
        }
    }

    /** The jumps that a change of one variable meets from around the reactor's start, in words. */
    final List<String> near = new ArrayList<>();
    /** Those that were met only from elsewhere, or with a part that a parameter switches off. */
    final List<String> far = new ArrayList<>();

    private final List<Expr> equations;
    private final Map<Expr, Axis> axes = new HashMap<>();
    private final Set<Expr> parameters = new HashSet<>();
    private final Set<Expr> varying;
    private final List<Expr> steps = new ArrayList<>();
    private final Random random = new Random(1);
    private List<Expr> symbols;

    /** The symbols that vary are those given, and the time. */
    Discontinuities(Simulation start, Switching switching, List<Expr> given, Collection<Expr> variables) {
        equations = new ArrayList<>(given);
        varying = new HashSet<>(variables);
        findSteps(switching);
        if (steps.isEmpty()) {
            return;
        }
        Component reactor = start.component();
        reactor.variables(Role.PARAMETER).forEach(each -> parameters.add(each.symbol()));
        reactor.variables().forEach(each -> axes.put(each.symbol(), new Axis(start.get(each.name()), each.nominal(),
                each.type() == Variable.Type.BOOLEAN ? TRUTH : each.range(), each.type() != Variable.Type.REAL)));
        double stop = reactor.stopTime() / reactor.timeUnit().factor();
        axes.put(Component.TIME, new Axis(stop / 2, 5 * stop, new Range(0, stop, false), false));
        List<Expr> tossed = Graph.substitute(equations, coins());
        symbols = List.copyOf(Graph.symbols(List.of(tossed, steps).stream().flatMap(List::stream).toList()));
        var tape = new Tape(symbols, tossed);
        double[][] points = IntStream.range(0, NEAR_TRIALS + FAR_TRIALS).mapToObj(this::point).toArray(double[][]::new);
        for (Expr step : steps) {
            var level = new Tape(symbols, List.of(step.op() == Op.MODULO
                    ? step.arguments().get(0).over(step.arguments().get(1)).floor() : step));
            int[] directions = Graph.nodes(List.of(step), node -> varying.contains(node) ? node.arguments() : List.of())
                    .stream().filter(node -> node.op() == Op.SYMBOL && varying.contains(node))
                    .mapToInt(symbols::indexOf).toArray();
            IntStream.range(0, points.length)
                    .filter(trial -> jumps(tape, level, points[trial].clone(), directions[trial % directions.length]))
                    .findFirst()
                    .ifPresent(trial -> (trial < NEAR_TRIALS ? near : far).add(Excerpt.of(step).replace(FRESH, "")));
        }
    }

    /** An implicit equation's residual counts as a further equation, and its unknown as a variable. */
    private void findSteps(Switching switching) {
        Set<Expr> timed = new HashSet<>(switching.switches().stream().filter(Switch::timed).map(Switch::written)
                .toList());
        varying.add(Component.TIME);
        Set<Expr> seen = new HashSet<>();
        for (int i = 0; i < equations.size(); i++) {
            for (Expr node : Graph.nodes(List.of(equations.get(i)),
                    each -> seen.contains(each) ? List.of() : each.arguments())) {
                if (!seen.add(node) || node.arguments().stream().noneMatch(varying::contains)
                        || timed.contains(node) && node.op() != Op.MODULO) {
                    continue;
                }
                varying.add(node);
                if (node.op() == Op.ROOT) {
                    equations.add(residual(node));
                } else if (isStep(node) && !timed.contains(node) && !isLeftUnlocatedInTime(node)) {
                    steps.add(node);
                }
            }
        }
    }

    private static boolean isStep(Expr node) {
        return node.isLocated() || node.isUnlocated();
    }

    /** Its author wrote {@code noEvent}, so the reactor itself does not look for these instants. */
    private boolean isLeftUnlocatedInTime(Expr step) {
        return step.isUnlocated() && Graph.symbols(List.of(step)).stream()
                .noneMatch(symbol -> symbol != Component.TIME && varying.contains(symbol));
    }

    private Expr residual(Expr root) {
        List<Expr> arguments = root.arguments();
        Expr unknown = Expr.symbol(root.equation().unknown().name() + FRESH.repeat(axes.size() + 1));
        Map<Expr, Expr> actual = new HashMap<>(Map.of(root.equation().unknown(), unknown));
        for (int i = 2; i < arguments.size(); i++) {
            actual.put(root.equation().knowns().get(i - 2), arguments.get(i));
        }
        var bounds = new Range(arguments.get(0).value(), arguments.get(1).value(), false);
        axes.put(unknown, new Axis((bounds.min() + bounds.max()) / 2, 1e-12 * (bounds.max() - bounds.min()), bounds,
                false));
        varying.add(unknown);
        return root.equation().residual().substitute(actual);
    }

    /** A comparison that has nothing in common with the steps, such as a short span of time, is true by chance. */
    private Map<Expr, Expr> coins() {
        Set<Expr> bound = Graph.symbols(steps);
        Map<Expr, Expr> coins = new HashMap<>();
        for (Expr node : Graph.nodes(equations)) {
            if (isStep(node) && node.op().isLogical() && !parameters.containsAll(Graph.symbols(List.of(node)))
                    && Graph.symbols(List.of(node)).stream().noneMatch(bound::contains)) {
                Expr coin = Expr.symbol("coin " + coins.size());
                coins.put(node, coin);
                axes.put(coin, new Axis(1, 1, TRUTH, true));
            }
        }
        return coins;
    }

    /** Parameters keep their values, since two branches may meet only with those. But a flag or a 0 hides jumps. */
    private double[] point(int trial) {
        return symbols.stream().mapToDouble(symbol -> {
            Axis axis = axes.get(symbol);
            if (parameters.contains(symbol)) {
                return trial >= NEAR_TRIALS && (axis.whole() || axis.start() == 0) ? axis.near(random) : axis.start();
            }
            return trial < NEAR_TRIALS ? axis.near(random) : axis.far(random);
        }).toArray();
    }

    private boolean jumps(Tape tape, Tape level, double[] point, int along) {
        Axis axis = axes.get(symbols.get(along));
        double[] grid = axis.grid(random);
        double[] levels = DoubleStream.of(grid).map(value -> at(level, point, along, value)[0]).toArray();
        int[] changes = IntStream.range(1, grid.length).filter(i -> Math.abs(levels[i] - levels[i - 1]) > 0).toArray();
        if (changes.length == 0) {
            return false;
        }
        int change = changes[random.nextInt(changes.length)];
        double low = grid[change - 1];
        double high = grid[change];
        while (high - low > NARROW * Math.max(Math.abs(low), axis.nominal())) {
            double middle = (low + high) / 2;
            boolean before = at(level, point, along, middle)[0] == levels[change - 1];
            low = before ? middle : low;
            high = before ? high : middle;
        }
        double size = Math.max(Math.abs(low), axis.nominal());
        // A comparison that is written differently may change a rounding error away.
        double[] left = at(tape, point, along, low - NARROW * size);
        double[] right = at(tape, point, along, high + NARROW * size);
        double[] farLeft = at(tape, point, along, low - WIDE * size);
        double[] farRight = at(tape, point, along, high + WIDE * size);
        return IntStream.range(0, left.length).anyMatch(i -> {
            double height = right[i] - left[i];
            return Math.abs(height) > 1e-9 * (Math.abs(left[i]) + Math.abs(right[i]))
                    && Math.abs(farRight[i] - right[i]) + Math.abs(farLeft[i] - left[i]) < 0.1 * Math.abs(height);
        });
    }

    private static double[] at(Tape tape, double[] point, int along, double value) {
        point[along] = value;
        return tape.evaluate(point);
    }
}
