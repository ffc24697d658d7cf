package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import biofmu.scenario.Scenario.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What Modelica needs to pass a connection's values as the scenario does. There, a value passes once per step: from
 * an instance that has already stepped, or else as it was before that instant's samples. Only the first kind joins
 * equations of one instant, and it always runs forwards in the stepping order, so no algebraic loop can arise.
 */
final class Passage {
    enum Kind {
        /** A plain connection gives the same. */
        DIRECT,
        /** Takes the value at each step, and holds it. */
        HOLD,
        /** The same with the value from before that instant's samples and events. */
        HOLD_PREVIOUS
    }

    private final Scenario scenario;
    private final Connection wire;
    private final Component sender;
    private final Component receiver;
    private final Set<Expr> symbols;
    /** What the output is calculated from. */
    private final List<Variable> reads;
    private final boolean senderHasStepped;

    Passage(Scenario scenario, Connection wire) {
        this.scenario = scenario;
        this.wire = wire;
        sender = scenario.instance(wire.from().instance()).component();
        receiver = scenario.instance(wire.to().instance()).component();
        Expr value = sender.value(scenario.variable(wire.from()));
        symbols = Graph.symbols(List.of(value));
        reads = sender.reads(value);
        senderHasStepped = scenario.coupling() == Scenario.Coupling.SEQUENTIAL
                && position(wire.from()) < position(wire.to());
    }

    Kind kind() {
        if (!senderHasStepped && (isSampled() || readsAny(this::isSetByEvent) || readsAny(this::isConnected))) {
            return Kind.HOLD_PREVIOUS;
        }
        return movesWithinStep() && !isReadAtStepsOnly() ? Kind.HOLD : Kind.DIRECT;
    }

    /** Where Modelica cannot give the scenario's numbers. */
    List<String> differences() {
        List<String> found = new ArrayList<>();
        String from = wire.from().instance();
        String to = wire.to().instance();
        if (senderHasStepped && movesWithinStep()) {
            found.add("the scenario passes the value from the end of each step, since " + from + " steps first, and "
                    + "Modelica that from its beginning. They agree if you list " + to + " before " + from
                    + ", or set coupling = \"parallel\"");
        } else if (senderHasStepped && (isSampled() || readsAny(this::isConnected)) && startReadsInput()) {
            found.add(to + " takes start values from it: in the scenario after the first step of " + from
                    + ", and in Modelica before. They agree with coupling = \"parallel\"");
        }
        if (kind() == Kind.HOLD_PREVIOUS) {
            reads.stream().filter(this::isDriven).forEach(input -> found.add("it follows " + from + "." + input
                    + " at once, and Modelica passes a change of that input one step later than the scenario"));
            if (jumpsAtSetTimes()) {
                found.add("if it jumps at the very time of a step, Modelica passes the jump one step later than the "
                        + "scenario");
            }
        }
        return found.stream().map(text -> wire.from() + " -> " + wire.to() + ": " + text).toList();
    }

    /** Whether a start value of the receiver is calculated from this input. */
    boolean startReadsInput() {
        return readsInput(Stream.of(Role.STATE, Role.MEMORY).flatMap(role -> receiver.variables(role).stream())
                .map(receiver::initial));
    }

    private boolean movesWithinStep() {
        return symbols.contains(Component.TIME) || readsAny(each -> each.role() == Role.STATE)
                || readsAny(this::isSetByEvent) || isSampled() && !samplesAtSteps(sender);
    }

    private boolean isReadAtStepsOnly() {
        return samplesAtSteps(receiver) && !readsInput(Stream.of(
                receiver.variables(Role.STATE).stream().map(receiver::rate),
                receiver.variables().stream().filter(each -> each.role() != Role.INPUT).map(receiver::value),
                receiver.events().stream().flatMap(event -> event.equations().stream())).flatMap(each -> each));
    }

    private boolean jumpsAtSetTimes() {
        Stream<Expr> conditions = sender.events().stream()
                .filter(event -> event.values().keySet().stream().anyMatch(symbols::contains)).map(Event::condition);
        Stream<Expr> switches = Graph.nodes(List.of(sender.value(scenario.variable(wire.from())))).stream()
                .filter(Expr::isLocated);
        return Graph.symbols(Stream.concat(conditions, switches).toList()).contains(Component.TIME);
    }

    private boolean samplesAtSteps(Component component) {
        return component.isSampled()
                && Scenario.isMultiple(component.variable(Component.SAMPLE_PERIOD).start(), scenario.step());
    }

    private boolean readsInput(Stream<Expr> equations) {
        return Graph.symbols(equations.toList()).contains(scenario.variable(wire.to()).symbol());
    }

    private boolean readsAny(Predicate<Variable> test) {
        return reads.stream().anyMatch(test);
    }

    private boolean isSampled() {
        return readsAny(each -> sender.update(each).isPresent());
    }

    private boolean isSetByEvent(Variable variable) {
        return sender.events().stream().anyMatch(event -> event.values().containsKey(variable.symbol()));
    }

    private boolean isConnected(Variable variable) {
        return scenario.connections().stream().anyMatch(each -> each.to().equals(port(variable)));
    }

    private boolean isDriven(Variable variable) {
        return scenario.drives().stream().anyMatch(each -> each.to().equals(port(variable)));
    }

    private Port port(Variable variable) {
        return new Port(wire.from().instance(), variable.name());
    }

    private int position(Port port) {
        return scenario.instances().indexOf(scenario.instance(port.instance()));
    }
}
