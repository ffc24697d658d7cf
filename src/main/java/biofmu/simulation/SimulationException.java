package biofmu.simulation;

import biofmu.InputException;

/** A run that cannot go on with these parameters and inputs. */
public final class SimulationException extends InputException {
    private static final long serialVersionUID = 1L;

    SimulationException(String message) {
        super(message);
    }
}
