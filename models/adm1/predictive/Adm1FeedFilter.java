import biofmu.library.observers.Drift;
import biofmu.library.observers.KalmanFilter;
import biofmu.library.reactors.Adm1Digester;
import biofmu.model.Component;
import java.util.List;
import java.util.Map;

/**
 * A Kalman filter of ADM1 that follows large steps in the feed's carbohydrates and proteins. The methane analyser helps
 * to tell the two apart.
 */
public class Adm1FeedFilter {
    public static Component create() {
        Component digester = Drift.of(Drift.of(Adm1Digester.create(), "X_ch_in"), "X_pr_in");
        return KalmanFilter.design("Adm1FeedFilter", digester, List.of("Q_gas", "p_ch4", "pH", "VFA"))
                .logScale("Q_gas").logScale("VFA").bias("pH").bias("VFA").maxAge(2 * 86_400).build()
                .with(Map.of("samplePeriod", 3600.0, "R_Q_gas", 0.03 * 0.03, "R_p_ch4", 0.01 * 0.01,
                        "R_pH", 0.02 * 0.02, "R_VFA", 0.08 * 0.08, "P0_pHBias", 0.1 * 0.1, "Q_pHBias", 1e-5,
                        "Q_VFABias", 1e-3, "Q_X_ch_in", 1000.0, "Q_X_pr_in", 1000.0));
    }
}
