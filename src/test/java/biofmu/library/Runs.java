package biofmu.library;

import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.model.Component;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;

/** Short ways to run a component in tests. */
public final class Runs {
    public static final double HOUR = 3600;
    public static final double DAY = 86_400;

    private Runs() {
    }

    /** A catalogue component with settings such as {@code "D=0.1 Sin=5"}. */
    public static Simulation start(String name, String settings) {
        var run = new Simulation(Catalogue.get(name));
        for (String setting : settings.isBlank() ? new String[0] : settings.split(" ")) {
            run.set(setting.split("=")[0], Double.parseDouble(setting.split("=")[1]));
        }
        return run;
    }

    /** Compares the states, in their order, with numbers separated by spaces. */
    public static void assertStates(Simulation run, String expected, double relative, double absolute) {
        String[] values = expected.split(" +");
        for (int i = 0; i < values.length; i++) {
            String state = run.component().variables(Role.STATE).get(i).name();
            double value = Double.parseDouble(values[i]);
            assertEquals(value, run.get(state), Math.max(absolute, relative * Math.abs(value)), state);
        }
    }

    /** The right-hand side at the run's present point, per the component's unit of time. */
    public static double[] rates(Simulation run) {
        Component component = run.component();
        return component.compile(component.variables(Role.STATE).stream().map(component::rate).toList())
                .evaluate(run.values());
    }
}
