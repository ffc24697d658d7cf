package biofmu.rig;

import static com.ghgande.j2mod.modbus.Modbus.ILLEGAL_ADDRESS_EXCEPTION;
import static com.ghgande.j2mod.modbus.Modbus.ILLEGAL_VALUE_EXCEPTION;

import biofmu.InputException;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Which value lies at which address, and what a client may write there. */
final class RegisterMap {
    /** The rig's own values have no port. */
    record Field(int address, Encoding encoding, String name, String unit, String meaning, Port port) {
        int end() {
            return address + encoding.width();
        }
    }

    /** The first input registers, whatever the plant. */
    static final List<Field> HEADER = List.of(
            new Field(0, Encoding.FLOAT32, "rig.time", "s", "The plant's time", null),
            new Field(2, Encoding.UINT32, "rig.steps", "", "Steps taken", null),
            new Field(4, Encoding.UINT32, "rig.overruns", "", "Steps that ended after the next was due", null),
            new Field(6, Encoding.UINT32, "rig.refused", "", "Requests answered with an exception", null),
            new Field(8, Encoding.UINT32, "rig.status", "", "Inputs are 0: at their start, 1: written, 2: safe", null));
    private static final int ADDRESSES = 1 << 16;

    private final Scenario scenario;
    private final boolean lowWordFirst;
    private final List<Field> inputs;
    private final List<Field> readings;
    private final Map<Port, Range> ranges = new HashMap<>();
    private final Map<Port, Double> safe = new HashMap<>();

    RegisterMap(Scenario scenario, Rig.Settings settings) {
        this.scenario = scenario;
        lowWordFirst = settings.lowWordFirst();
        List<Port> taken = Stream.concat(scenario.connections().stream().map(Scenario.Connection::to),
                scenario.drives().stream().map(Scenario.Drive::to)).toList();
        inputs = append(List.of(), port -> scenario.variable(port).role() == Variable.Role.INPUT
                && !taken.contains(port));
        readings = append(HEADER, port -> scenario.variable(port).isOutput());
        settings.ranges().forEach((name, range) -> ranges.put(freeInput(name), range));
        settings.safe().forEach((name, value) -> safe.put(freeInput(name), value));
        InputException.throwIfAny(scenario.name(), inputs.stream().flatMap(input -> Stream.concat(
                objection(input, start(input)).map(fault -> "the start value of " + fault).stream(),
                Optional.ofNullable(safe.get(input.port())).flatMap(value -> objection(input, value))
                        .map(fault -> "the safe value of " + fault).stream())).toList());
    }

    /** The holding registers: inputs that are neither wired nor driven. */
    List<Field> inputs() {
        return inputs;
    }

    /** The input registers: the header, then the outputs. */
    List<Field> readings() {
        return readings;
    }

    List<Field> outputs() {
        return readings.subList(HEADER.size(), readings.size());
    }

    double start(Field input) {
        return scenario.variable(input.port()).start();
    }

    double safe(Field input) {
        return safe.getOrDefault(input.port(), start(input));
    }

    int[] encode(List<Field> fields, double[] values) {
        int[] words = new int[size(fields)];
        for (int i = 0; i < values.length; i++) {
            fields.get(i).encoding().encode(values[i], words, fields.get(i).address(), lowWordFirst);
        }
        return words;
    }

    /** A copy of the inputs' values with these holding registers written. */
    double[] written(double[] values, int address, int[] words) throws Refusal {
        checkSpan(inputs, address, words.length);
        int end = address + words.length;
        for (Field input : inputs) {
            if (input.encoding().width() == 2 && (input.address() + 1 == address || input.address() + 1 == end)) {
                throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, "half of " + input.name() + "; write registers "
                        + input.address() + " and " + (input.address() + 1) + " in one request");
            }
        }
        double[] changed = values.clone();
        for (int i = 0; i < changed.length; i++) {
            Field input = inputs.get(i);
            if (input.address() >= address && input.address() < end) {
                changed[i] = snapped(input, input.encoding().decode(words, input.address() - address, lowWordFirst));
                Optional<String> fault = objection(input, changed[i]);
                if (fault.isPresent()) {
                    throw new Refusal(ILLEGAL_VALUE_EXCEPTION, fault.get());
                }
            }
        }
        return changed;
    }

    static void checkSpan(List<Field> fields, int address, int count) throws Refusal {
        if (address + count > size(fields)) {
            throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, "registers " + address + " to " + (address + count - 1)
                    + " pass the end of a table of " + size(fields));
        }
    }

    /** For people; the first row holds the headings. */
    List<List<String>> table() {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Table", "Address", "Type", "Name", "Unit", "Range", "Safe", "Meaning"));
        for (Field input : inputs) {
            rows.add(row("holding", input, input.encoding() == Encoding.UINT16 ? "0 or 1" : range(input).toString(),
                    Numbers.exact(safe(input))));
        }
        readings.forEach(reading -> rows.add(row("input", reading, "", "")));
        return rows;
    }

    private static List<String> row(String table, Field field, String range, String safe) {
        return List.of(table, String.valueOf(field.address()), field.encoding().toString(), field.name(), field.unit(),
                range, safe, field.meaning());
    }

    /** Booleans go last, so that every pair of registers begins at an even address. */
    private List<Field> append(List<Field> first, Predicate<Port> wanted) {
        List<Field> fields = new ArrayList<>(first);
        scenario.instances().stream()
                .flatMap(each -> each.component().variables().stream().map(own -> new Port(each.name(), own.name())))
                .filter(wanted).sorted(Comparator.comparing(port -> -Encoding.of(scenario.variable(port)).width()))
                .forEachOrdered(port -> fields.add(new Field(size(fields), Encoding.of(scenario.variable(port)),
                        scenario.label(port), scenario.unit(port).toString(), scenario.variable(port).description(),
                        port)));
        if (size(fields) > ADDRESSES) {
            throw new InputException(scenario.name() + " needs more than Modbus's " + ADDRESSES + " registers");
        }
        return List.copyOf(fields);
    }

    private static int size(List<Field> fields) {
        return fields.isEmpty() ? 0 : fields.get(fields.size() - 1).end();
    }

    private Port freeInput(String name) {
        return inputs.stream().filter(input -> input.name().equals(name) || input.port().toString().equals(name))
                .findFirst().orElseThrow(() -> new InputException(
                        Names.unknown("free input", name, inputs.stream().map(Field::name).toList()))).port();
    }

    /** The declared range, narrowed by the user's. */
    private Range range(Field input) {
        Range declared = scenario.variable(input.port()).range();
        Range given = ranges.getOrDefault(input.port(), Range.ANY);
        Range lower = given.min() > declared.min() ? given : declared;
        return new Range(lower.min(), Math.min(declared.max(), given.max()), lower.open());
    }

    /** A controller that saturates at 0.3 sends the nearest float32, which is above 0.3 and still means the bound. */
    private double snapped(Field input, double value) {
        Range range = range(input);
        double nearest = Math.max(range.min(), Math.min(range.max(), value));
        return input.encoding() == Encoding.FLOAT32 && (float) nearest == value ? nearest : value;
    }

    private Optional<String> objection(Field input, double value) {
        if (Double.isFinite(value) && !range(input).contains(value)) {
            return Optional.of(input.name() + " must be " + range(input) + ", not " + Numbers.rounded(value, 9));
        }
        return scenario.variable(input.port()).objection(value)
                .map(fault -> scenario.instances().size() == 1 ? fault : input.port().instance() + "." + fault);
    }
}
