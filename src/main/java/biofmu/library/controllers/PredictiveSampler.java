package biofmu.library.controllers;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Tape;
import biofmu.library.controllers.PredictiveKernel.Move;
import biofmu.library.controllers.PredictiveKernel.Term;
import biofmu.model.Component;
import biofmu.model.Kernel;
import biofmu.model.Variable;
import biofmu.numerics.Penalty;
import biofmu.numerics.PlanSearch;
import biofmu.numerics.PlanSearch.Limits;
import biofmu.numerics.PlanSearch.Outcome;
import biofmu.simulation.Prediction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A predictive controller's run on the JVM: when it acts, where its search starts, and what it does if that fails. */
final class PredictiveSampler implements Kernel.Sampler {
    /** In nominals. A state that is less far out of its range is clipped without a warning. */
    private static final double NOISE = 1e-3;

    private final PredictiveKernel kernel;
    private final Kernel.Run run;
    private final Prediction prediction;
    private final double secondsPerUnit;
    private final Tape settings;
    private final Tape starts;
    private final Tape moveTraits;
    private final Tape termTraits;
    private final int[] outputs;
    private final int[] reports;
    private final List<Variable> read;
    private final int[] readSlots;
    private final Set<String> warned = new HashSet<>();
    /** Null until the controller has acted, and after a sample without a plan. */
    private double[] plan;
    private boolean acting;

    PredictiveSampler(Component component, PredictiveKernel kernel, double[] values, Kernel.Run run) {
        this.kernel = kernel;
        this.run = run;
        secondsPerUnit = component.timeUnit().factor();
        settings = component.compile(List.of(kernel.settings.tOn(), kernel.settings.period(),
                kernel.settings.moveWeight(), kernel.settings.maxIterations()));
        starts = component.compile(kernel.starts);
        moveTraits = component.compile(kernel.moves.stream()
                .flatMap(move -> Stream.of(move.min(), move.max(), move.idle())).toList());
        termTraits = component.compile(kernel.terms.stream()
                .flatMap(term -> Stream.of(term.min(), term.max(), term.weight(), term.reward())).toList());
        outputs = kernel.moves.stream().map(Move::output).mapToInt(component::slot).toArray();
        reports = kernel.reports.stream().mapToInt(component::slot).toArray();
        Set<Expr> symbols = new HashSet<>(Graph.symbols(kernel.equations()));
        read = component.variables(Variable.Role.INPUT).stream().filter(each -> symbols.contains(each.symbol()))
                .toList();
        readSlots = read.stream().map(Variable::symbol).mapToInt(component::slot).toArray();
        PredictedReactor plant = kernel.plant;
        prediction = new Prediction(component, new Prediction.Plant(plant.reactor, plant.states, plant.rates(),
                plant.moved, kernel.terms.stream().map(Term::value).toList(), plant.quiet),
                settings.evaluate(values)[1] / secondsPerUnit, run::spend);
    }

    @Override
    public void sample(long index, double[] values) {
        double[] set = settings.evaluate(values);
        double period = set[1];
        double[] traits = moveTraits.evaluate(values);
        Limits[] limits = new Limits[outputs.length];
        double[] last = new double[outputs.length];
        boolean on = index * period >= set[0] - period / 2;
        for (int i = 0; i < outputs.length; i++) {
            limits[i] = new Limits(kernel.moves.get(i).nominal(), traits[3 * i], traits[3 * i + 1]);
            last[i] = on && acting ? values[outputs[i]] : limits[i].clamp(traits[3 * i + 2]);
            values[outputs[i]] = limits[i].clamp(last[i]);
        }
        acting = on;
        values[reports[0]] = on ? values[reports[0]] : 0;
        values[reports[1]] = 0;
        values[reports[2]] = 0;
        double[] before = plan;
        plan = null;
        if (on && hasInputs()) {
            prediction.startFrom(values, index * period / secondsPerUnit, start(values), last);
            search(new PlanSearch(prediction, limits, penalties(values, set[2])), guesses(before, last, limits),
                    (int) set[3], values);
        }
    }

    private boolean hasInputs() {
        boolean complete = true;
        for (int i = 0; i < readSlots.length; i++) {
            if (run.isMissing(readSlots[i])) {
                warn(read.get(i) + " is not a finite number, so the last output holds");
                complete = false;
            }
        }
        return complete;
    }

    private double[] start(double[] values) {
        double[] start = starts.evaluate(values);
        for (int i = 0; i < start.length; i++) {
            Variable state = kernel.plant.states.get(i);
            double clipped = Math.max(state.range().min(), Math.min(state.range().max(), start[i]));
            if (Math.abs(clipped - start[i]) > NOISE * state.nominal() && warned.add("range")) {
                run.warn(state + " lies outside its range, so the prediction starts from the nearest value within");
            }
            start[i] = clipped;
        }
        return start;
    }

    private Penalty[] penalties(double[] values, double moveWeight) {
        double[] traits = termTraits.evaluate(values);
        Penalty[] one = new Penalty[kernel.terms.size() + outputs.length];
        Arrays.setAll(one, j -> j >= kernel.terms.size() ? new Penalty(0, 0, moveWeight, 0)
                : new Penalty(traits[4 * j], traits[4 * j + 1], traits[4 * j + 2], traits[4 * j + 3]));
        Penalty[] all = new Penalty[kernel.horizon * one.length];
        Arrays.setAll(all, j -> one[j % one.length]);
        return all;
    }

    /** The last plan shifted by a period; then, held throughout, the last output and each limit. */
    private Iterable<double[]> guesses(double[] before, double[] last, Limits[] limits) {
        int m = limits.length;
        List<IntToDoubleFunction> guesses = new ArrayList<>();
        if (before != null) {
            guesses.add(i -> before[i + m < before.length ? i + m : i]);
        }
        guesses.addAll(List.of(i -> last[i % m], i -> limits[i % m].min(), i -> limits[i % m].max(),
                i -> limits[i % m].min() / 2 + limits[i % m].max() / 2));
        return guesses.stream().map(guess -> IntStream.range(0, kernel.horizon * m)
                .mapToDouble(i -> limits[i % m].clamp(guess.applyAsDouble(i))).toArray())::iterator;
    }

    private void search(PlanSearch search, Iterable<double[]> guesses, int mostIterations, double[] values) {
        for (double[] guess : guesses) {
            Outcome outcome = search.run(guess, mostIterations);
            if (outcome == Outcome.UNPREDICTABLE) {
                continue;
            }
            plan = search.plan();
            for (int i = 0; i < outputs.length; i++) {
                values[outputs[i]] = plan[i];
            }
            values[reports[0]] = search.cost();
            values[reports[1]] = outcome == Outcome.CONVERGED ? 1 : 0;
            values[reports[2]] = search.iterations();
            if (outcome != Outcome.CONVERGED) {
                run.markUnrepeatable();
                warn((outcome == Outcome.STALLED ? "the search stalled" : "the search reached maxIterations")
                        + " before it converged, so the best plan so far is put out");
            }
            return;
        }
        run.markUnrepeatable();
        warn("the model fails within the horizon for every plan that was tried, so the last output holds");
    }

    private void warn(String text) {
        if (warned.add(text)) {
            run.warn(text);
        }
    }
}
