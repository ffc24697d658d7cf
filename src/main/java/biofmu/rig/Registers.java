package biofmu.rig;

import biofmu.internal.Durations;
import java.util.Arrays;
import java.util.stream.DoubleStream;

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
        RegisterMap.checkSpan(map.readings(), address, count);
        return Arrays.copyOfRange(map.encode(map.readings(), snapshot().readings()), address, address + count);
    }

    synchronized int[] readHolding(int address, int count) throws Refusal {
        RegisterMap.checkSpan(map.inputs(), address, count);
        return Arrays.copyOfRange(map.encode(map.inputs(), inputs), address, address + count);
    }

    synchronized void write(int address, int... words) throws Refusal {
        inputs = map.written(inputs, address, words);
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
        RegisterMap.checkSpan(map.inputs(), readAddress, count);
        write(address, words);
        return readHolding(readAddress, count);
    }

    synchronized void countRefusal() {
        refused++;
    }

    /** Falls back to the safe inputs if nothing was written for so many seconds since the run began. */
    synchronized void watch(double began, double silence) {
        if (status != Status.SAFE && inputs.length > 0 && clock.now() - Math.max(began, lastWrite) >= silence) {
            inputs = map.inputs().stream().mapToDouble(map::safe).toArray();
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
}
