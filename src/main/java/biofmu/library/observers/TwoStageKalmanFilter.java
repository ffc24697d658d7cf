package biofmu.library.observers;

import biofmu.library.reactors.TwoStageDigester;
import biofmu.model.Component;
import biofmu.model.Provenance;
import java.util.List;
import java.util.Map;

/** Estimates the acids and the other states of the two-stage digester from its gas flow. */
public final class TwoStageKalmanFilter {
    private TwoStageKalmanFilter() {
    }

    public static Component create() {
        return KalmanFilter.of("TwoStageKalmanFilter", TwoStageDigester.create(), List.of("Q"))
                .with(Map.of("R_Q", 0.001), Provenance.PRINTED, "the noise of the paper's fifth seeker study");
    }
}
