package biofmu.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulasTest {
    private final ComponentBuilder m = Component.builder("Vat", "A test").timeUnit("h").experiment("1 h", "1 h");
    private final Expr a = parameter("a");
    private final Expr b = parameter("b");
    private final Expr c = parameter("c");
    private final Expr ks = parameter("Ks");

    private Expr parameter(String name) {
        return m.parameter(name, "1", name).chosen(1);
    }

    private String refusal(String formula) {
        m.output("y", "1", "Result").is(formula);
        return assertThrows(InputException.class, m::build).getMessage();
    }

    /** The values follow from the precedence in the Modelica Language Specification, 3.2. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            -2^2; -4
            2^(-1); 0.5
            +2*3^2; 18
            8/4/2; 1
            8 - 4 - 2; 2
            -1 + 3; 2
            1. + .5 + 1.e1 + 25E-2; 11.75
            not 1 > 2 and 1 > 2; 0
            true or true and false; 1
            1 + 1 == 2; 1
            1 <> 1; 0
            -1 < -2; 0
            if 1 >= 2 then 1 elseif 2 <= 2 then 2 else 3 + 4; 2
            if false then 1 else if false then 2 else 3 + 4; 7
            1 /* one */ + 2 // two; 3
            log10(100) + mod(-1, 3) + clamp(5, 0, 1); 5
            """)
    void precedenceIsModelicas(String formula, double value) {
        assertEquals(value, m.formula(formula).value());
    }

    @Test
    void textGivesTheNodeOfTheMethods() {
        assertSame(a.minus(b).times(c).over(ks), m.formula("(a - b)*c/Ks"));
        assertSame(a.negate().times(b.pow(2)), m.formula("-a*b^2"));
        assertSame(Expr.when(a.above(b).or(c.atLeast(1).not()), a.exp(), b.positivePow(c)),
                m.formula("if a > b or not c >= 1\n then exp(a) // why\n else positivePow(b, c)"));
        assertSame(RateLaws.monod(a, b, c), m.formula("monod(a, b, c)"));
        assertSame(RateLaws.haldane(a, b, c, ks), m.formula("haldane(a, b, c, Ks)"));
        assertSame(RateLaws.levenspiel(a, b, c), m.formula("levenspiel(a, b, c)"));
        assertSame(RateLaws.cardinalPh(a, b, c, ks), m.formula("cardinalPh(a, b, c, Ks)"));
        assertSame(RateLaws.cardinalTemperature(a, b, c, ks), m.formula("cardinalTemperature(a, b, c, Ks)"));
        assertSame(a.times(b).named("mu"), m.let("mu", "a*b"));
        assertSame(a.times(b).named("mu").plus(c), m.formula("mu + c"));
    }

    @Test
    void namesMayBeDeclaredAfterTheirUse() {
        var tank = new Tank(m);
        tank.reaction("mu*X").produces("X").consumes("S", "1/a");
        tank.dilute("b").feed("S", "S_start").washOut("X");
        m.let("mu", "c*saturation");
        m.let("saturation", "S/(Ks + S)");
        Expr x = m.state("X", "1", "Biomass").chosen(1);
        Expr s = m.state("S", "1", "Substrate").chosen(1);
        Component vat = m.build();
        Expr growth = c.times(s.over(ks.plus(s)).named("saturation")).named("mu").times(x);
        assertSame(growth.minus(b.times(x)), vat.rate(vat.variable("X")));
        assertSame(a.inverse().negate().times(growth).plus(b.times(Expr.symbol("S_start").minus(s))),
                vat.rate(vat.variable("S")));
    }

    @Test
    void updatesAndRulesAreTextToo() {
        Expr period = m.sampled("1 s");
        m.memory("next", "s", "Time of the next sample").chosen(0);
        m.update("next", "sampleTime + samplePeriod");
        m.require("a <= b", "a must not exceed b");
        Component vat = m.build();
        assertSame(Component.SAMPLE_TIME.plus(period), vat.update(vat.variable("next")).orElseThrow());
        assertSame(a.atMost(b), vat.requirements().get(0).condition());
    }

    @Test
    void theUnknownOfARootNeedsNoDeclaration() {
        m.let("excess", "h^2 - a");
        m.output("y", "1", "Result").is("root(excess, h, 0, 10)");
        Component vat = m.build();
        Expr h = Expr.symbol("h");
        assertSame(Expr.root(h.squared().minus(a).named("excess"), h, 0, 10).named("y"), vat.value(vat.variable("y")));
    }

    @Test
    void aRootRefusesALaterTermThatReadsItsUnknown() {
        m.let("solution", "root(a - later, a, 0, 10)");
        m.let("later", "cos(a)");
        assertTrue(refusal("solution").contains("define it before that root"));
    }

    @Test
    void variablesMayBeNamedLikeFunctionsAndKeywords() {
        Expr max = parameter("max");
        Expr or = parameter("or");
        Expr not = parameter("not");
        Expr truth = parameter("true");
        assertSame(max.max(a), m.formula("max(max, a)"));
        assertSame(or.or(not.times(2)), m.formula("or or not*2"));
        assertSame(not.not(), m.formula("not not"));
        assertSame(truth.plus(not), m.formula(truth.plus(not).toString()));
        assertTrue(refusal("2*true").contains("write the name as 'true'"));
    }

    @Test
    void anErrorShowsTheFormulaThePlaceAndTheNearestName() {
        assertEquals("""
                Vat: unknown name 'ks'; the nearest is 'Ks'
                      a*b/(ks + b)
                           ^""", refusal("a*b/(ks + b)"));
    }

    @Test
    void allMistakesAreReportedOnceAndTogether() {
        m.state("X", "1", "Biomass").chosen(1);
        m.rate("X", "a +\n\t* b");
        m.let("p", "q + 1");
        m.let("q", "2*p");
        m.let("a", "1");
        String message = refusal("p*Kz");
        assertTrue(message.startsWith("Vat: 4 problems"), message);
        assertTrue(message.contains("\n       * b\n       ^") && message.contains("q depends on itself")
                && message.contains("a is both a variable and a term") && message.contains("'Kz'"), message);
    }

    @Test
    void aMistakeAfterTheBuildIsThrownAtOnce() {
        m.output("y", "1", "Result").is("a");
        m.build();
        assertThrows(InputException.class, () -> m.formula("a +"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            a**2; 1; write a power with ^
            a && b; 2; write 'and'
            a || b; 2; write 'or'
            !a; 0; write 'not'
            a != b; 2; write <>
            a ? b : c; 2; write 'if a then b else c'
            y = a; 2; only the right-hand side
            2a; 1; write a product with *
            (a)(b); 3; write a product with *
            a(b + c); 0; write a*(...)
            ln(a); 0; write log
            Exp(a); 0; the nearest is 'exp'
            Math.exp(a); 4; not Math.exp
            0,5*a; 1; with a point
            exp(0,5); 0; with a point
            a − b; 2; the keyboard's minus
            a × b; 2; write *
            a^b^c; 3; (a^b)^c or a^(b^c)
            a^-1; 2; a^(-1)
            a < b < c; 6; a < b and b < c
            a AND b; 2; small letters
            1 + if a then b else c; 4; needs parentheses
            if a then b; 11; expected 'else'
            a*(b + c; 2; has no ')'
            a + b); 5; has no '('
            a /* b; 2; close the comment
            monod(a, b); 0; monod(maximum, S, K) takes 3 arguments, not 2
            mod(a, 0); 0; must be positive
            root(a, h, 0, 1); 0; a name that its first argument reads
            a/0; 1; divides by zero
            1e999*a; 0; too large
            1e-999*a; 0; too small
            ""; 0; expected a number
            """)
    void anErrorSaysWhatToWrite(String formula, int place, String advice) {
        String message = refusal(formula);
        assertTrue(message.contains(advice) && !message.contains("problems"), message);
        assertTrue(message.endsWith(formula + "\n      " + " ".repeat(place) + "^"), message);
    }

    @Test
    void formulasUpToTheLimitsAreRead() {
        assertSame(a, m.formula("(".repeat(Parser.DEEPEST) + "a" + ")".repeat(Parser.DEEPEST)));
        m.output("y", "1", "A long sum").is("a" + "+b".repeat(Parser.LONGEST / 2 - 1) + " ");
        String listing = EquationListing.of(m.build()).toString();
        assertEquals(Parser.LONGEST / 2 - 1, listing.chars().filter(each -> each == 'b').count());
    }

    @Test
    void formulasBeyondTheLimitsAreRefusedInFewWords() {
        m.formula("(".repeat(Parser.DEEPEST + 1) + "a" + ")".repeat(Parser.DEEPEST + 1));
        String message = refusal("a" + "+b".repeat(Parser.LONGEST / 2));
        assertTrue(message.contains("at most 100 deep") && message.contains("at most 10000 characters"), message);
        assertTrue(message.length() < 800, message);
    }
}
