import biofmu.library.controllers.PredictiveController;
import biofmu.library.reactors.Adm1Digester;
import biofmu.model.Component;
import java.util.Map;

/** Takes the feed that gives ADM1 the most methane with the acids limited. Qmax is the flow on offer. */
public class Adm1Throttle {
    public static Component create() {
        return PredictiveController.design("Adm1Throttle", Adm1Digester.create(), "Q")
                .maximize("Q_ch4").keep("VFA", Double.NEGATIVE_INFINITY, 3).bias("VFA").logScale("VFA").horizon(24)
                .build().with(Map.of("samplePeriod", 3600.0, "Qmax", 170.0, "penalty", 10.0, "moveWeight", 30.0));
    }
}
