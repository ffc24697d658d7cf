package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.List;

/**
 * Adds seeded Gaussian noise. The generator is L'Ecuyer's (1999) MRG32k3a, whose integers stay below 2^53, so it is
 * exact in doubles and gives the same stream in C and Java.
 */
public final class NoisySensor {
    private static final double M1 = 4294967087.0;
    private static final double M2 = 4294944443.0;
    /** The largest prime whose square is below 2^53. */
    private static final double MIXING_PRIME = 94906249;

    private NoisySensor() {
    }

    public static Component create() {
        var m = Component.builder("NoisySensor", "Sample and hold with synthetic, seeded Gaussian noise.")
                .experiment("100 d", "0.25 d");
        var u = m.input("u", "", "True value").chosen(0);
        var y = m.memory("y", "", "Last sample of u, with noise; u itself before the first").is(u);
        m.sampled("0.25 d");
        var variance = m.parameter("variance", "", "Variance of the noise").nonNegative()
                .note("in the fifth seeker study of Simeonov, Noykova and Gyllenberg").printed(0.001);
        var seed = m.parameter("seed", "1", "Selects the stream").integer().range(0, Integer.MAX_VALUE).fixed()
                .chosen(1);

        // The generator is linear, so the seed is mixed by squaring: else neighbouring seeds give related streams.
        List<Expr> words = new ArrayList<>();
        Expr mixed = seed.mod(MIXING_PRIME);
        for (int i = 1; i <= 6; i++) {
            mixed = mixed.plus(seed.mod(65536)).plus(31415926).mod(MIXING_PRIME).squared().mod(MIXING_PRIME)
                    .named("mixed" + i);
            words.add(m.memory("word" + i, "1", "State of the random generator").hidden().is(mixed.plus(1)));
        }
        List<Expr> first = advance(words, "first");
        List<Expr> second = advance(first, "second");
        for (int i = 0; i < words.size(); i++) {
            m.update(words.get(i), second.get(i));
        }
        // Box-Muller
        var gaussian = uniform(first).log().times(-2).sqrt().times(uniform(second).times(2 * Math.PI).cos());
        m.update(y, u.plus(variance.sqrt().times(gaussian.named("gaussian"))));
        return m.build();
    }

    private static List<Expr> advance(List<Expr> s, String name) {
        return List.of(s.get(1), s.get(2), s.get(1).times(1403580).minus(s.get(0).times(810728)).mod(M1)
                .named(name + "Low"), s.get(4), s.get(5), s.get(5).times(527612).minus(s.get(3).times(1370589)).mod(M2)
                .named(name + "High"));
    }

    private static Expr uniform(List<Expr> s) {
        return s.get(2).minus(s.get(5)).mod(M1).plus(1).over(M1 + 1);
    }
}
