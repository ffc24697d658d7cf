package biofmu.rig;

import static com.ghgande.j2mod.modbus.Modbus.ILLEGAL_ADDRESS_EXCEPTION;
import static com.ghgande.j2mod.modbus.Modbus.SLAVE_DEVICE_FAILURE;

import biofmu.InputException;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.scenario.Master;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Which value lies at which address, and what a client may write there. */
final class RegisterMap {
    /** The rig's own values have no port. */
    record Field(int address, Encoding encoding, String name, String unit, String meaning, Port port) {
        int end() {
            return address + encoding.width();
        }

        /** Whether it is a Real or an Integer of the plant. */
        boolean isNumber() {
            return port != null && encoding != Encoding.UINT16;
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
    private static final int MIRROR = 1000;

    private final Scenario scenario;
    private final boolean lowWordFirst;
    private final List<Field> inputs;
    private final List<Field> readings;
    private final boolean scaled;
    private final RegisterTable writable;
    private final RegisterTable readable;
    private final Map<Port, Range> ranges = new HashMap<>();
    private final Map<Port, Double> safe = new HashMap<>();

    RegisterMap(Scenario scenario, Rig.Settings settings) {
        this.scenario = scenario;
        lowWordFirst = settings.lowWordFirst();
        inputs = append(List.of(), port -> scenario.variable(port).role() == Variable.Role.INPUT
                && scenario.sourceOf(port).isEmpty());
        readings = append(HEADER, port -> scenario.variable(port).isOutput());
        settings.ranges().forEach((name, range) -> ranges.put(freeInput(name), range));
        settings.safe().forEach((name, value) -> safe.put(freeInput(name), value));
        InputException.throwIfAny(scenario.name(), inputs.stream().flatMap(input -> Stream.concat(
                objection(input, start(input)).map(fault -> "the start value of " + fault).stream(),
                Optional.ofNullable(safe.get(input.port())).flatMap(value -> objection(input, value))
                        .map(fault -> "the safe value of " + fault).stream())).toList());
        scaled = settings.scales() != null;
        ToDoubleFunction<Field> scales = scaled ? scales(settings.scales()) : null;
        writable = new RegisterTable(inputs, scales, lowWordFirst);
        readable = new RegisterTable(readings, scales, lowWordFirst);
        if (mirror() + inputRegisters() > ADDRESSES) {
            throw new InputException(scenario.name() + " needs more than Modbus's " + ADDRESSES + " registers");
        }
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

    RegisterTable writable() {
        return writable;
    }

    RegisterTable readable() {
        return readable;
    }

    /** The input register after the scaled ones, which counts those that saturate. */
    OptionalInt saturationAddress() {
        return scaled ? OptionalInt.of(readable.size()) : OptionalInt.empty();
    }

    /** What to add to an input register's address to find it among the holding registers. */
    int mirror() {
        return MIRROR * Math.max(1, (writable.size() + MIRROR - 1) / MIRROR);
    }

    int inputRegisters() {
        return readable.size() + (scaled ? 1 : 0);
    }

    /** A copy of the inputs' values with these holding registers written. */
    double[] written(double[] values, int address, int[] words) throws Refusal {
        if (address >= mirror() && address < mirror() + inputRegisters()) {
            throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, "the registers from " + mirror() + " are read-only");
        }
        RegisterTable.checkSpan("registers", address, words.length, writable.size());
        int end = address + words.length;
        Map<Integer, Double> given = new TreeMap<>();
        for (int i = 0; i < inputs.size(); i++) {
            Field input = inputs.get(i);
            if (input.encoding().width() == 2 && (input.address() + 1 == address || input.address() + 1 == end)) {
                throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, "half of " + input.name() + "; write registers "
                        + input.address() + " and " + (input.address() + 1) + " in one request");
            }
            if (input.address() >= address && input.end() <= end) {
                given.put(i, snapped(input, input.encoding().decode(words, input.address() - address, lowWordFirst)));
            }
        }
        for (ScaledField copy : writable.scaled()) {
            if (copy.address() >= address && copy.address() < end
                    && given.put(copy.index(), snapped(copy, words[copy.address() - address])) != null) {
                throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, "two values for " + copy.source().name()
                        + "; write either its 32-bit or its scaled register");
            }
        }
        double[] changed = values.clone();
        for (Map.Entry<Integer, Double> value : given.entrySet()) {
            Optional<String> fault = objection(inputs.get(value.getKey()), value.getValue());
            if (fault.isPresent()) {
                // The specification (V1.1b3, section 7) keeps exception 3 for a request of the wrong structure.
                throw new Refusal(SLAVE_DEVICE_FAILURE, fault.get());
            }
            changed[value.getKey()] = value.getValue();
        }
        return changed;
    }

    /** Booleans go last, so that pairs of registers begin at even addresses. Appended variables follow likewise. */
    private List<Field> append(List<Field> first, Predicate<Port> wanted) {
        List<Field> fields = new ArrayList<>(first);
        List<Port> ports = scenario.instances().stream()
                .flatMap(each -> each.component().variables().stream().map(own -> new Port(each.name(), own.name())))
                .filter(wanted).sorted(Comparator.comparing(port -> -Encoding.of(scenario.variable(port)).width()))
                .toList();
        for (boolean appended : List.of(false, true)) {
            for (Port port : ports) {
                Variable variable = scenario.variable(port);
                if (variable.isAppended() == appended) {
                    Encoding encoding = Encoding.of(variable);
                    int end = RegisterTable.end(fields);
                    fields.add(new Field(end + end % encoding.width(), encoding, scenario.label(port),
                            scenario.unit(port).toString(), variable.description(), port));
                }
            }
        }
        return List.copyOf(fields);
    }

    /** The user's scales, and for the other numbers one that suits their range, or their nominal and first value. */
    private ToDoubleFunction<Field> scales(Map<String, Double> chosen) {
        List<Field> numbers = Stream.concat(inputs.stream(), readings.stream()).filter(Field::isNumber).toList();
        Map<Port, Double> given = new HashMap<>();
        chosen.forEach((name, scale) -> given.put(find("Real or Integer register", name, numbers), scale));
        var master = new Master(scenario);
        return field -> given.computeIfAbsent(field.port(), port -> {
            boolean input = scenario.variable(port).role() == Variable.Role.INPUT;
            double first = input ? Math.max(Math.abs(start(field)), Math.abs(safe(field)))
                    : Math.abs(master.reader(port).getAsDouble());
            return field.encoding() == Encoding.INT32 ? 1 : ScaledField.suitableScale(range(field),
                    Math.max(scenario.variable(port).nominal(), Double.isFinite(first) ? first : 0));
        });
    }

    private Port freeInput(String name) {
        return find("free input", name, inputs);
    }

    private static Port find(String kind, String name, List<Field> fields) {
        return fields.stream().filter(field -> field.name().equals(name) || field.port().toString().equals(name))
                .findFirst().orElseThrow(() -> new InputException(
                        Names.unknown(kind, name, fields.stream().map(Field::name).toList()))).port();
    }

    /** The declared range, narrowed by the user's. */
    Range range(Field input) {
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

    /** Likewise, the count nearest to a bound means that bound. */
    private double snapped(ScaledField copy, int word) {
        Range range = range(copy.source());
        double nearest = Math.max(range.min(), Math.min(range.max(), copy.decode(word)));
        return copy.fits(nearest) && copy.encode(nearest) == word ? nearest : copy.decode(word);
    }

    private Optional<String> objection(Field input, double value) {
        if (Double.isFinite(value) && !range(input).contains(value)) {
            return Optional.of(input.name() + " must be " + range(input) + ", not " + Numbers.rounded(value, 9));
        }
        return scenario.variable(input.port()).objection(value)
                .map(fault -> scenario.instances().size() == 1 ? fault : input.port().instance() + "." + fault);
    }
}
