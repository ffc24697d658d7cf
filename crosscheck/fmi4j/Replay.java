import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Scanner;
import java.util.stream.Stream;
import no.ntnu.ihb.fmi4j.FmiStatus;
import no.ntnu.ihb.fmi4j.importer.fmi2.CoSimulationSlave;
import no.ntnu.ihb.fmi4j.importer.fmi2.Fmu;

/** Does what drivers/replay.c does in co-simulation, under FMI4j. Each case file names an FMU instead of a binary. */
final class Replay {
    private record Variable(long reference, String type, String causality, double start) {
        void set(CoSimulationSlave slave, double value) {
            long[] references = {reference};
            require(FmiStatus.OK == switch (type) {
                case "R" -> slave.writeReal(references, new double[] {value});
                case "I" -> slave.writeInteger(references, new int[] {(int) value});
                // FMI4j hands these bytes to the FMU as one four-byte fmi2Boolean, so all four must be there.
                default -> slave.writeBoolean(references, new boolean[] {value != 0, false, false, false});
            });
        }

        double get(CoSimulationSlave slave) {
            long[] references = {reference};
            var real = new double[1];
            var integer = new int[1];
            var flag = new boolean[1];
            require(FmiStatus.OK == switch (type) {
                case "R" -> slave.readReal(references, real);
                case "I" -> slave.readInteger(references, integer);
                default -> slave.readBoolean(references, flag);
            });
            return real[0] + integer[0] + (flag[0] ? 1 : 0);
        }
    }

    private record Change(int step, int variable, double value) {
    }

    public static void main(String[] cases) throws IOException {
        for (String file : cases) {
            try (var in = new Scanner(new File(file), StandardCharsets.UTF_8).useLocale(Locale.ROOT);
                    var fmu = Fmu.from(new File(in.nextLine()))) {
                replay(in, fmu.asCoSimulationFmu().newInstance());
            }
        }
    }

    private static void replay(Scanner in, CoSimulationSlave slave) {
        String model = in.next();
        require(in.next().equals(slave.getModelDescription().getGuid()));
        double step = in.nextDouble();
        int steps = in.nextInt();
        int stepsPerRow = in.nextInt();
        require(in.nextInt() >= 0);
        int variableCount = in.nextInt();
        int changeCount = in.nextInt();
        List<Variable> variables = Stream.generate(
                () -> new Variable(in.nextLong(), in.next(), in.next(), in.nextDouble())).limit(variableCount).toList();
        List<Change> changes = Stream.generate(
                () -> new Change(in.nextInt(), in.nextInt(), in.nextDouble())).limit(changeCount).toList();

        require(slave.setupExperiment());
        int next = 0;
        for (int n = 0; n < steps; n++) {
            for (; next < changeCount && changes.get(next).step() == n; next++) {
                variables.get(changes.get(next).variable()).set(slave, changes.get(next).value());
            }
            if (n == 0) {
                require(slave.enterInitializationMode() && slave.exitInitializationMode());
                printRow(model, 0, slave, variables);
            }
            require(slave.doStep(n * step, step));
            if ((n + 1) % stepsPerRow == 0) {
                printRow(model, (n + 1) * step, slave, variables);
            }
        }
        require(slave.terminate());
    }

    private static void printRow(String model, double time, CoSimulationSlave slave, List<Variable> variables) {
        var row = new StringBuilder(model + " " + time);
        variables.stream().filter(each -> each.causality().equals("o"))
                .forEach(each -> row.append(' ').append(each.get(slave)));
        System.out.println(row);
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new IllegalStateException("an FMI call failed");
        }
    }
}
