package biofmu.simulation;

import biofmu.internal.Internal;

/**
 * An event that acted, or a switch that changed.
 *
 * @param seconds the time since the start
 * @param isEvent false for a switch, such as the one in an event's condition
 * @param value a switch's new value; 1 for an event
 * @param before the values by {@link Simulation#index} just before the instant, which all its occurrences share. An
 *     output that has no value there is not finite
 * @param after the same once the instant is settled
 */
@Internal
public record Occurrence(double seconds, String title, boolean isEvent, double value, double[] before, double[] after) {
}
