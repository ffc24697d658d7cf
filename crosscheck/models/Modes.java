import biofmu.model.Component;

/** What makes a covariance hard to carry: modes that swing, grow or die at once, at rest or not. All is made up. */
public class Modes {
    public static Component create() {
        var m = Component.builder("Modes", "Modes of every kind").timeUnit("s").experiment("2 s", "1 s");
        m.parameter("omega", "1/s", "Frequency of the swing").chosen(0);
        m.parameter("growth", "1/s", "Growth of the swing").chosen(-1);
        m.parameter("fast", "1/s", "Rate of the fastest mode").chosen(1);
        m.parameter("slow", "1/s", "Rate of the slow modes").chosen(1);
        m.parameter("wave", "1/s", "Amplitude of a rate that follows the time").chosen(0);
        for (String name : "a b follower waving kinked c0 c1 c2 c3 c4 c5 c6 c7".split(" ")) {
            m.state(name, "1", "A mode").nominal(1).chosen(0);
        }
        m.rate("a", "growth*a + omega*b");
        m.rate("b", "growth*b - omega*a");
        m.rate("follower", "fast*(a - follower*(1 + c0*c0))");
        m.rate("waving", "wave*sin(20*slow*time)*waving + slow*a");
        m.rate("kinked", "-3*slow*min(kinked, 0.5)");
        m.rate("c0", "slow*(kinked - c0)");
        for (int k = 1; k < 8; k++) {
            m.rate("c" + k, (1 << k) + "*slow*(c" + (k - 1) + " - c" + k + ")");
        }
        return m.build();
    }
}
