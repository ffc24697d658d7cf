package biofmu.model;

import biofmu.expr.Expr;
import java.util.Arrays;

/** Writes the mass balances of a stirred tank from its reactions and flows. Each call adds a term to a rate. */
public final class Tank {
    private final ComponentBuilder model;

    public Tank(ComponentBuilder model) {
        this.model = model;
    }

    public Reaction reaction(Expr rate) {
        return new Reaction(rate);
    }

    public Reaction reaction(String rate) {
        return reaction(model.formula(rate));
    }

    /** A flow through the tank, as volumes of the tank per unit of time. */
    public Flow dilute(Expr dilutionRate) {
        model.ledger().dilute(this, dilutionRate);
        return new Flow(dilutionRate);
    }

    public Flow dilute(String dilutionRate) {
        return dilute(model.formula(dilutionRate));
    }

    /**
     * A feed, in volume per unit of time, that stays in the tank. It adds to the rate of the state {@code volume}, and
     * dilutes at {@code flow/volume}. Name every species in each feed: with {@code washOut} if the feed has none of it.
     */
    public Flow fill(Expr flow, Expr volume) {
        Flow feed = dilute(flow.over(volume));
        model.ledger().add(new BalanceTerm(volume, flow, this, feed));
        model.ledger().fill(new Filling(this, feed, volume, flow.over(volume)));
        return feed;
    }

    public Flow fill(String flow, String volume) {
        return fill(model.formula(flow), model.variable(volume));
    }

    /** An outflow of the mixed liquid, in volume per unit of time. It lowers the volume, and no concentration. */
    public Tank drain(Expr flow, Expr volume) {
        model.ledger().add(new BalanceTerm(volume, flow.negate(), this, new Flow(Expr.ZERO)));
        model.ledger().fill(new Filling(this, null, volume, Expr.ZERO));
        return this;
    }

    public Tank drain(String flow, String volume) {
        return drain(model.formula(flow), model.variable(volume));
    }

    /** Says that a state is meant to be neither fed nor washed out, as a biofilm or a running total is. */
    public Tank retained(Expr species, String reason) {
        model.ledger().retain(species, reason);
        return this;
    }

    public Tank retained(String species, String reason) {
        return retained(model.variable(species), reason);
    }

    /** The balance of a quantity that the reactions conserve, such as {@code "COD"} or {@code "carbon"}. */
    public Balance balance(String quantity) {
        return model.ledger().stoichiometry(this).balance(model, quantity);
    }

    /** Species made and used in fixed proportion to one rate. */
    public final class Reaction {
        private final Expr rate;
        private String name;
        private boolean exchange;

        private Reaction(Expr rate) {
            this.rate = rate;
        }

        /** What messages call the reaction, such as {@code "growth on glucose"}. Without it they quote its rate. */
        public Reaction named(String text) {
            name = text;
            return this;
        }

        /** Says that matter crosses the tank's boundary here, as in aeration. No balance closes or checks it. */
        public Reaction exchange() {
            exchange = true;
            return this;
        }

        Expr rate() {
            return rate;
        }

        String title() {
            return name == null ? "the reaction at the rate " + Excerpt.of(rate) : name;
        }

        boolean isExchange() {
            return exchange;
        }

        public Reaction produces(Expr species) {
            return produces(species, 1);
        }

        public Reaction produces(Expr species, double perUnit) {
            return produces(species, Expr.constant(perUnit));
        }

        public Reaction produces(Expr species, Expr perUnit) {
            model.ledger().add(new BalanceTerm(species, perUnit.times(rate), Tank.this, null));
            model.ledger().stoichiometry(Tank.this).add(this, species, perUnit);
            return this;
        }

        public Reaction produces(Expr species, String perUnit) {
            return produces(species, model.formula(perUnit));
        }

        public Reaction produces(String species) {
            return produces(model.variable(species));
        }

        public Reaction produces(String species, double perUnit) {
            return produces(model.variable(species), perUnit);
        }

        public Reaction produces(String species, Expr perUnit) {
            return produces(model.variable(species), perUnit);
        }

        public Reaction produces(String species, String perUnit) {
            return produces(model.variable(species), perUnit);
        }

        public Reaction consumes(Expr species) {
            return consumes(species, 1);
        }

        public Reaction consumes(Expr species, double perUnit) {
            return produces(species, -perUnit);
        }

        public Reaction consumes(Expr species, Expr perUnit) {
            return produces(species, perUnit.negate());
        }

        public Reaction consumes(Expr species, String perUnit) {
            return consumes(species, model.formula(perUnit));
        }

        public Reaction consumes(String species) {
            return consumes(model.variable(species));
        }

        public Reaction consumes(String species, double perUnit) {
            return consumes(model.variable(species), perUnit);
        }

        public Reaction consumes(String species, Expr perUnit) {
            return consumes(model.variable(species), perUnit);
        }

        public Reaction consumes(String species, String perUnit) {
            return consumes(model.variable(species), perUnit);
        }
    }

    /** What a flow brings in and carries out. Species that it does not name stay in the tank. */
    public final class Flow {
        private final Expr dilutionRate;

        private Flow(Expr dilutionRate) {
            this.dilutionRate = dilutionRate;
        }

        /** Adds D (inlet - species). */
        public Flow feed(Expr species, Expr inlet) {
            model.ledger().add(new BalanceTerm(species, dilutionRate.times(inlet.minus(species)), Tank.this, this));
            return this;
        }

        public Flow feed(Expr species, String inlet) {
            return feed(species, model.formula(inlet));
        }

        public Flow feed(String species, Expr inlet) {
            return feed(model.variable(species), inlet);
        }

        public Flow feed(String species, String inlet) {
            return feed(model.variable(species), inlet);
        }

        /** Adds -D species for each. */
        public Flow washOut(Expr... species) {
            for (Expr each : species) {
                feed(each, Expr.ZERO);
            }
            return this;
        }

        public Flow washOut(String species, String... more) {
            washOut(model.variable(species));
            return washOut(Arrays.stream(more).map(model::variable).toArray(Expr[]::new));
        }
    }
}
