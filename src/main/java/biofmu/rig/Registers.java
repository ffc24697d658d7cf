package biofmu.rig;

import biofmu.internal.Durations;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All that the plant's thread and the clients' threads share. Each method is atomic, and none waits for a step. */
final class Registers {
    /** Where the inputs come from. The ordinal is the value of {@code rig.status}. */
    enum Status { START, WRITTEN, SAFE }

    /** The values of the holding and the input registers at one moment, unrounded. */
    record Snapshot(double[] inputs, double[] readings) {
    }

    private final RegisterMap map;
    private final Clock clock;
    private final Events events;
    /** Replaced, never changed, as is {@code outputs}. */
    private double[] inputs;
    private double[] outputs;
    private List<ScaledField> saturated = List.of();
    private Status status = Status.START;
    private double lastWrite = Double.NEGATIVE_INFINITY;
    private double time;
    private long steps;
    private long overruns;
    private long refused;

    Registers(RegisterMap map, Clock clock, Events events) {
        this.map = map;
        this.clock = clock;
        this.events = events;
        inputs = map.inputs().stream().mapToDouble(map::start).toArray();
    }

    synchronized int[] readInput(int address, int count) throws Refusal {
        RegisterTable.checkSpan("input registers", address, count, map.inputRegisters());
        int[] words = Arrays.copyOf(map.readable().encode(snapshot().readings()), map.inputRegisters());
        map.saturationAddress().ifPresent(at -> words[at] = saturated.size());
        return Arrays.copyOfRange(words, address, address + count);
    }

    /** A read may run from the inputs into the mirror only where no gap lies between them. */
    synchronized int[] readHolding(int address, int count) throws Refusal {
        if (address >= map.mirror()) {
            return readInput(address - map.mirror(), count);
        }
        if (address + count > map.mirror() && map.writable().size() == map.mirror()) {
            int own = map.mirror() - address;
            return IntStream.concat(IntStream.of(readHolding(address, own)), IntStream.of(readInput(0, count - own)))
                    .toArray();
        }
        RegisterTable.checkSpan("registers", address, count, map.writable().size());
        return Arrays.copyOfRange(map.writable().encode(inputs), address, address + count);
    }

    synchronized int[] readCoils(int address, int count) throws Refusal {
        int[] words = map.writable().encode(inputs);
        return IntStream.of(map.writable().registersOfBits(address, count)).map(at -> words[at]).toArray();
    }

    synchronized int[] readDiscrete(int address, int count) throws Refusal {
        int[] words = map.readable().encode(snapshot().readings());
        return IntStream.of(map.readable().registersOfBits(address, count)).map(at -> words[at]).toArray();
    }

    synchronized void writeCoils(int address, int... bits) throws Refusal {
        int[] registers = map.writable().registersOfBits(address, bits.length);
        double[] changed = inputs;
        for (int i = 0; i < bits.length; i++) {
            changed = map.written(changed, registers[i], new int[] {bits[i]});
        }
        take(changed);
    }

    synchronized void write(int address, int... words) throws Refusal {
        take(map.written(inputs, address, words));
    }

    private void take(double[] written) {
        inputs = written;
        noteSaturation();
        lastWrite = clock.now();
        if (status != Status.WRITTEN) {
            status = Status.WRITTEN;
            events.add("control", "a client writes the inputs");
        }
    }

    synchronized void mask(int address, int and, int or) throws Refusal {
        write(address, readHolding(address, 1)[0] & and | or & ~and);
    }

    synchronized int[] writeThenRead(int address, int[] words, int readAddress, int count) throws Refusal {
        // A read that will be refused must be so before the write.
        readHolding(readAddress, count);
        write(address, words);
        return readHolding(readAddress, count);
    }

    /** The rig's own change of an input, unless a client has just given it another value than {@code from}. */
    synchronized void change(int input, double from, double to) {
        if (inputs[input] == from) {
            inputs = inputs.clone();
            inputs[input] = to;
            noteSaturation();
        }
    }

    synchronized void countRefusal() {
        refused++;
    }

    /** Falls back to the safe inputs if nothing was written for so many seconds since the run began. */
    synchronized void watch(double began, double silence) {
        if (status != Status.SAFE && inputs.length > 0 && clock.now() - Math.max(began, lastWrite) >= silence) {
            inputs = map.inputs().stream().mapToDouble(map::safe).toArray();
            noteSaturation();
            status = Status.SAFE;
            events.add("fallback", "no write for " + Durations.format(silence) + "; the inputs have their safe values");
        }
    }

    synchronized void publish(double newTime, long newSteps, long newOverruns, double[] newOutputs) {
        time = newTime;
        steps = newSteps;
        overruns = newOverruns;
        outputs = newOutputs;
        events.setTime(newTime);
        noteSaturation();
    }

    /** The readings begin in the order of {@link RegisterMap#HEADER}. */
    synchronized Snapshot snapshot() {
        return new Snapshot(inputs, DoubleStream.concat(
                DoubleStream.of(time, steps, overruns, refused, status.ordinal()), Arrays.stream(outputs)).toArray());
    }

    synchronized Status status() {
        return status;
    }

    synchronized long refused() {
        return refused;
    }

    private void noteSaturation() {
        if (map.saturationAddress().isEmpty()) {
            return;
        }
        List<ScaledField> before = saturated;
        saturated = Stream.concat(map.writable().saturated(inputs), map.readable().saturated(snapshot().readings()))
                .toList();
        saturated.stream().filter(copy -> !before.contains(copy)).forEach(copy -> events.add("saturated",
                copy + " does not fit in 16 bits, so its scaled register stays at the limit; give a smaller --scale"));
        before.stream().filter(copy -> !saturated.contains(copy))
                .forEach(copy -> events.add("unsaturated", copy + " fits again"));
    }
}
