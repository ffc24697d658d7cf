package biofmu.scenario;

import biofmu.internal.Internal;

/**
 * An event that acted in an instance, or a switch that changed.
 *
 * @param time in seconds
 * @param value a switch's new value; NaN for an event
 */
@Internal
public record LoggedEvent(double time, String instance, String title, double value) {
    public boolean isSwitch() {
        return !Double.isNaN(value);
    }
}
