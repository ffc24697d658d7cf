package biofmu.cli.describe;

import biofmu.cli.loading.Components;
import biofmu.cli.options.DerivationOptions;
import biofmu.cli.options.ParameterOptions;
import biofmu.cli.options.StrictOption;
import biofmu.cli.output.TextTable;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.EquationListing;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "describe", description = "Show a component's variables and equations.")
final class DescribeCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "NAME", description = Components.HELP)
    private String name;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private StrictOption strict;

    @Mixin
    private DerivationOptions derivation;

    @Override
    public void run() {
        Component component = derivation.apply(Components.load(name), parameters);
        strict.check();
        PrintWriter out = spec.commandLine().getOut();
        out.println(component + ": " + component.description());
        out.println("Default run: " + Durations.format(component.stopTime()) + " in steps of "
                + Durations.format(component.stepSize()) + ". FMU time is in seconds.");
        print(out, "Input", component.variables(Role.INPUT));
        print(out, "Output", component.outputs());
        print(out, "Parameter", component.variables(Role.PARAMETER));
        EquationListing.of(component).forEach((heading, lines) -> {
            out.println();
            out.println(heading);
            lines.forEach(line -> out.println("  " + line));
        });
    }

    private static void print(PrintWriter out, String kind, List<Variable> variables) {
        if (variables.isEmpty()) {
            return;
        }
        var table = new TextTable(kind, variables.get(0).isSettable() ? "Default" : "", "Unit", "Range", "",
                "Meaning");
        for (Variable variable : variables) {
            table.add(variable.name(), variable.isSettable() ? variable.format(variable.start()) : "",
                    variable.unit().toString(), variable.range().toString(), variable.kind(), variable.meaning());
        }
        out.println();
        table.print(out);
    }
}
