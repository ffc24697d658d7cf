package biofmu.rig;

import biofmu.model.Component;
import biofmu.scenario.Master;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.List;

/**
 * Hands single readings to a Kalman filter, for a sensor whose flag starts as false. A client cannot know when the
 * filter samples, so the rig lowers the flag once a sample has taken the reading, and lets its age grow until then.
 */
final class Handshake {
    private final Master master;
    private final Port sensor;
    private final int flag;
    /** -1 if the age is no register. */
    private final int age;
    private long samples;
    private boolean waiting;

    private Handshake(Master master, Port sensor, int flag, int age) {
        this.master = master;
        this.sensor = sensor;
        this.flag = flag;
        this.age = age;
    }

    static List<Handshake> of(Master master, RegisterMap map) {
        Scenario scenario = master.scenario();
        List<Port> free = map.inputs().stream().map(RegisterMap.Field::port).toList();
        List<Handshake> found = new ArrayList<>();
        for (var instance : scenario.instances()) {
            Component filter = instance.component();
            for (String sensor : SensorLog.sensors(filter)) {
                int flag = free.indexOf(new Port(instance.name(), SensorLog.flag(filter, sensor)));
                if (SensorLog.hasFlag(filter, sensor) && flag >= 0 && map.start(map.inputs().get(flag)) == 0) {
                    found.add(new Handshake(master, new Port(instance.name(), sensor), flag,
                            SensorLog.hasAge(filter, sensor)
                                    ? free.indexOf(new Port(instance.name(), SensorLog.age(filter, sensor))) : -1));
                }
            }
        }
        return found;
    }

    /** After a step that had these inputs. */
    void afterStep(double[] inputs, Registers registers, Events events) {
        boolean raised = inputs[flag] != 0;
        long before = samples;
        samples = master.samples(sensor);
        if (waiting && !raised) {
            events.add("warning", "a reading of " + master.scenario().label(sensor) + " is lost: its flag fell "
                    + "before the filter's next sample");
        }
        waiting = raised && samples == before;
        if (raised && !waiting) {
            registers.change(flag, 1, 0);
        } else if (waiting && age >= 0) {
            registers.change(age, inputs[age], inputs[age] + master.scenario().step());
        }
    }
}
