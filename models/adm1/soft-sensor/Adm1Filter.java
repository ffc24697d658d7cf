import biofmu.library.observers.Drift;
import biofmu.library.observers.KalmanFilter;
import biofmu.library.reactors.Adm1Digester;
import biofmu.model.Component;
import biofmu.model.Provenance;
import java.util.List;
import java.util.Map;

/**
 * A Kalman filter of ADM1 on a gas meter, a pH probe and late analyses of the acids. It estimates the feed's
 * carbohydrates and proteins, and what the model has wrong about the pH and the acids.
 */
public class Adm1Filter {
    public static Component create() {
        Component digester = Drift.of(Drift.of(Adm1Digester.create(), "X_ch_in"), "X_pr_in");
        return KalmanFilter.design("Adm1Filter", digester, List.of("Q_gas", "pH", "VFA"))
                .estimate("Q_gas", "Q_ch4", "pH", "VFA").logScale("Q_gas").logScale("VFA").bias("pH").bias("VFA")
                .fastBias("VFA").maxAge(3 * 86_400).build()
                .with(Map.of("samplePeriod", 3600.0, "R_Q_gas", 0.03 * 0.03, "R_pH", 0.02 * 0.02, "R_VFA", 0.08 * 0.08,
                        "P0_pHBias", 0.1 * 0.1, "Q_pHBias", 1e-5, "VFAFastBiasTime", 2.0))
                .with(Map.of("Q_X_ch_in", 9.7, "Q_X_pr_in", 26.0, "Q_VFABias", 0.00036, "Q_VFAFastBias", 0.00037),
                        Provenance.CALIBRATED, "by tune.py, on synthetic data");
    }
}
