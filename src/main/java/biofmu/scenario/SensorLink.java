package biofmu.scenario;

import biofmu.internal.Internal;
import biofmu.model.Component;
import java.util.List;
import java.util.stream.Stream;

/** How readings reach one sensor of a Kalman filter in a scenario. Times are in seconds. */
@Internal
public sealed interface SensorLink {
    /** The sensor's input. */
    Port to();

    /** Where the readings come from, in words. */
    String source();

    /** The inputs that the link sets: the sensor's, its flag and, if the filter has one, its age. */
    default List<Port> inputs(Component filter) {
        String sensor = to().variable();
        return Stream.of(sensor, SensorLog.flag(filter, sensor), SensorLog.age(filter, sensor))
                .limit(SensorLog.hasAge(filter, sensor) ? 3 : 2).map(name -> new Port(to().instance(), name)).toList();
    }

    /** Readings that are known before the run. */
    record Logged(Port to, SensorLog log, String source) implements SensorLink {
    }

    /** An output, drawn at {@code first} and then {@code every} so often, or at each sample if that is 0. */
    record Drawn(Port to, Port of, double first, double every, double delay) implements SensorLink {
        @Override
        public String source() {
            return of.toString();
        }
    }
}
