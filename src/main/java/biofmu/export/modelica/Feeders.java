package biofmu.export.modelica;

import biofmu.model.Variable;
import biofmu.scenario.Scenario;
import biofmu.scenario.Signal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The classes of the small blocks that feed a system's inputs: sources and holds. It writes those that are used. */
final class Feeders {
    /** A for loop, since not every compiler takes a while loop. */
    private static final String LOOK_UP = """
            function %1$s "A table's value at a time. The last row holds to the end."
              input Real table[:, 2] "Times, which never fall, and values";
              input Real t;
              input Boolean linear "Whether to interpolate";
              output Real y;
            protected
              Integer low;
              Integer high;
              Integer middle;
            algorithm
              low := 1;
              high := size(table, 1);
              for halving in 1:integer(log(size(table, 1))/log(2)) + 1 loop
                middle := div(low + high + 1, 2);
                // A row counts from its own time, whatever rounding did to either.
                if table[middle, 1] <= t + 1e-12*abs(t) + 1e-9 then
                  low := middle;
                else
                  high := max(low, middle - 1);
                end if;
              end for;
              high := min(low + 1, size(table, 1));
              y := table[low, 2];
              if linear and table[high, 1] > table[low, 1] then
                y := y + max(0, t - table[low, 1])/(table[high, 1] - table[low, 1])*(table[high, 2] - y);
              end if;
            end %1$s;
            """;
    private static final String SOURCE = """
            block %1$s "Reads a table at each step, and holds the %2$s"
            %3$s\
              parameter Real step(unit="s");
              parameter Real table[:, 2] "Times in seconds from the start, and values";
              parameter Boolean linear = false "Whether to interpolate";
              Output y(start=%4$s, fixed=true)
                annotation(Placement(transformation(extent={{100, -10}, {120, 10}})));
            protected
              parameter Real startTime(unit="s", fixed=false);
            initial equation
              startTime = time;
            equation
              when sample(startTime, step) then
                y = %5$s;
              end when;
              annotation(%6$s);
            end %1$s;
            """;
    private static final String HOLD = """
            block %1$s "%7$s"
            %3$s\
              parameter Real step(unit="s");
              parameter %2$s y_start = %4$s "The value at initialization";
              Input u annotation(Placement(transformation(extent={{-120, -10}, {-100, 10}})));
              Output y(start=y_start, fixed=true)
                annotation(Placement(transformation(extent={{100, -10}, {120, 10}})));
            protected
              parameter Real startTime(unit="s", fixed=false);
            initial equation
              startTime = time;
            equation
              when sample(startTime, step) then
                y = %5$s;
              end when;
              annotation(%6$s);
            end %1$s;
            """;
    private static final String ICON = """
            Icon(graphics={
                Rectangle(extent={{-100, -100}, {100, 100}}),
                Text(extent={{-300, 110}, {300, 170}}, textString="%%name"),
                %s})""";
    private static final String STAIRS = "Line(points={{-70, -50}, {-20, -50}, {-20, 50}, {30, 50}, {30, 0}, {70, 0}})";
    private static final String LABEL = "Text(extent={{-90, -50}, {90, 50}}, textString=\"%s\")";

    private final UnaryOperator<String> unused;
    private final Map<String, String> names = new LinkedHashMap<>();
    private final List<String> classes = new ArrayList<>();

    /** {@code unused} turns a wanted name into one that is free in the package. */
    Feeders(UnaryOperator<String> unused) {
        this.unused = unused;
    }

    List<String> classes() {
        return classes;
    }

    /** The class that plays a table into this input. */
    String source(Variable input) {
        String lookUp = declare("lookUp", LOOK_UP::formatted);
        return declare(type(input) + "Source", name -> SOURCE.formatted(name, type(input), connector(input, false),
                converted(input, "table[1, 2]"),
                converted(input, lookUp + "(table, time - startTime + 1e-15*abs(time), linear)"),
                ICON.formatted(STAIRS)));
    }

    /** The class that holds a connection into this input. */
    String hold(Variable input, Passage.Kind kind) {
        boolean previous = kind == Passage.Kind.HOLD_PREVIOUS;
        return declare(type(input) + (previous ? "PreviousHold" : "Hold"), name -> HOLD.formatted(name, type(input),
                connector(input, true) + connector(input, false),
                input.type() == Variable.Type.BOOLEAN ? "false" : "0", previous ? "pre(u)" : "u",
                ICON.formatted(LABEL.formatted(previous ? "pre" : "hold")),
                previous ? "Holds over each step the value from just before it, so before the samples of that instant"
                        : "Holds over each step the value at its beginning"));
    }

    /** The times and values for a source, from time 0. */
    static List<double[]> rows(Scenario scenario, Scenario.Drive drive) {
        List<double[]> rows = new ArrayList<>();
        rows.add(new double[] {0, scenario.valueAt(drive, 0)});
        Signal signal = drive.signal();
        if (signal.mode() == Signal.Mode.FRESH) {
            for (long n = 1; n <= scenario.steps(); n++) {
                double value = scenario.valueAt(drive, n * scenario.step());
                if (value != rows.get(rows.size() - 1)[1]) {
                    rows.add(new double[] {n * scenario.step(), value});
                }
            }
            return rows;
        }
        double[] times = signal.times();
        double[] values = signal.values();
        for (int i = 0; i < times.length; i++) {
            if (times[i] > 0 && (signal.mode() == Signal.Mode.LINEAR || values[i] != rows.get(rows.size() - 1)[1])) {
                rows.add(new double[] {times[i], values[i]});
            }
        }
        return rows;
    }

    private String declare(String wanted, UnaryOperator<String> text) {
        return names.computeIfAbsent(wanted, key -> {
            String name = unused.apply(wanted);
            classes.add(text.apply(name));
            return name;
        });
    }

    private static String type(Variable variable) {
        return Syntax.type(variable.type());
    }

    private static String connector(Variable variable, boolean input) {
        return Syntax.wrapped(2, Annotations.connector(input ? "Input" : "Output", variable.type(), input));
    }

    private static String converted(Variable variable, String real) {
        return switch (variable.type()) {
            case REAL -> real;
            case INTEGER -> "integer(" + real + ")";
            case BOOLEAN -> real + " > 0.5";
        };
    }
}
