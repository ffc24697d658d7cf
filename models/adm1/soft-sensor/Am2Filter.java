import biofmu.library.observers.Drift;
import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Tank;
import java.util.List;
import java.util.Map;

/**
 * A Kalman filter of AM2, as calibrated in ../am2, on a gas meter and late analyses of the acids. It estimates the
 * feed's strength and what the model has wrong about the acids. This AM2 has no pH, so it cannot use the probe.
 */
public class Am2Filter {
    public static Component create() {
        return KalmanFilter.design("Am2Filter", Drift.of(digester(), "S1in"), List.of("Q_gas", "VFA"))
                .logScale("Q_gas").logScale("VFA").bias("VFA").fastBias("VFA").maxAge(3 * 86_400).build()
                .with(Map.of("R_Q_gas", 0.03 * 0.03, "R_VFA", 0.08 * 0.08, "VFAFastBiasTime", 2.0))
                .with(Map.of("Q_S1in", 0.38, "Q_VFABias", 0.0065, "Q_VFAFastBias", 0.09),
                        Provenance.CALIBRATED, "by tune.py, on synthetic data");
    }

    private static Component digester() {
        var m = Component.builder("Am2", "AM2 with the flow and the sensors of ADM1").timeUnit("d")
                .experiment("70 d", "1 h");
        String lumped = "ADM1's benchmark, lumped";
        String fitted = "fitted to synthetic runs of ADM1";

        m.input("Q", "m3/d", "Feed flow").nonNegative().printed(170);
        m.input("S1in", "g/L", "Organic matter in the feed").nonNegative().note(lumped).derived(32.012);
        m.input("S2in", "mmol/L", "Acids in the feed").nonNegative().note(lumped).derived(0.0356113);
        m.state("S1", "g/L", "Organic matter").nonNegative().note(lumped).derived(0.584593);
        m.state("S2", "mmol/L", "Volatile fatty acids").nonNegative().note(lumped).derived(3.36760);
        m.state("X1", "g/L", "Acidogens").nonNegative().note(lumped).derived(1.18863);
        m.state("X2", "g/L", "Methanogens").nonNegative().note(lumped).derived(1.06246);
        m.parameter("V_liq", "m3", "Volume of the liquid").positive().printed(3400);
        m.parameter("mu1max", "1/d", "Maximum growth rate of acidogens").positive().note(fitted).calibrated(0.6678);
        m.parameter("KS1", "g/L", "Half-saturation constant of acidogens").positive().chosen(7.1);
        m.parameter("mu2max", "1/d", "Maximum growth rate of methanogens").positive().note(fitted).calibrated(0.128);
        m.parameter("KS2", "mmol/L", "Half-saturation constant of methanogens").positive().note(fitted)
                .calibrated(5.128);
        m.parameter("KI2", "mmol/L", "Inhibition constant of methanogens").positive().chosen(256);
        m.parameter("k1", "1", "Organic matter used per acidogen formed").positive().note(fitted).calibrated(26.96);
        m.parameter("k2", "mmol/g", "Acids made per acidogen formed").positive().note(fitted).calibrated(250.1);
        m.parameter("k3", "mmol/g", "Acids used per methanogen formed").positive().chosen(268);
        m.parameter("k6", "mmol/g", "Methane per methanogen formed").positive().note(fitted).calibrated(390.1);
        m.parameter("gasPerMethane", "L/mmol", "Moist biogas per methane").positive().note(lumped).derived(0.041547);
        m.parameter("codPerAcid", "kgCOD/mol", "COD of the acids").positive().note(lumped).derived(0.070759);

        m.let("g1", "monod(mu1max, S1, KS1)*X1");
        m.let("g2", "haldane(mu2max, S2, KS2, KI2)*X2");
        var tank = new Tank(m);
        tank.reaction("g1").produces("X1").consumes("S1", "k1").produces("S2", "k2");
        tank.reaction("g2").produces("X2").consumes("S2", "k3");
        tank.dilute("Q/V_liq").feed("S1", "S1in").feed("S2", "S2in").washOut("X1", "X2");
        m.output("Q_gas", "m3/d", "Flow of moist gas").nominal(3000).is("gasPerMethane*k6*g2*V_liq");
        m.output("VFA", "kgCOD/m3", "Volatile fatty acids").nominal(0.24).is("codPerAcid*S2");
        return m.build();
    }
}
