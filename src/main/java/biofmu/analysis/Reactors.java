package biofmu.analysis;

import biofmu.InputException;
import biofmu.expr.Graph;
import biofmu.internal.Names;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the analyses of observability and steady states ask of a component. */
final class Reactors {
    private static final int MOST_STATES = 200;

    private Reactors() {
    }

    static List<Variable> states(Component reactor) {
        List<Variable> states = reactor.variables(Role.STATE);
        if (states.isEmpty() || reactor.kernel().isPresent()) {
            throw new InputException(reactor + (reactor.isSampled() ? " is sampled" : " has no states")
                    + "; this analysis needs a reactor in continuous time");
        }
        if (states.size() > MOST_STATES) {
            throw new InputException(reactor + " has " + states.size() + " states; the limit is " + MOST_STATES);
        }
        return states;
    }

    /** Refuses a reactor that need not stay where its rates are zero. */
    static void requireAutonomous(Component reactor) {
        if (reactor.isSampled()) {
            throw new InputException(reactor + " is sampled; this analysis needs a reactor in continuous time");
        }
        if (!reactor.events().isEmpty()) {
            throw new InputException(reactor + " has the event '" + reactor.events().get(0).title() + "', so it need "
                    + "not stay where its rates are zero. Use run to see where it goes, or analyse one phase: leave "
                    + "out the events, and make parameters of the memories");
        }
        readerOfTime(reactor).ifPresent(reader -> {
            throw new InputException(reactor + ": the " + (reader.role() == Role.STATE ? "rate" : "equation") + " of "
                    + reader + " reads the time, so there is no steady state to find. Use run to see where it goes, "
                    + "or make an input of what changes with the time");
        });
    }

    /** Whether a state, a memory or a rate can jump. */
    static boolean jumps(Component reactor) {
        return reactor.isSampled() || !reactor.events().isEmpty() || !reactor.switching().switches().isEmpty();
    }

    static Optional<Variable> readerOfTime(Component reactor) {
        return Stream.concat(reactor.variables(Role.STATE).stream(), reactor.variables(Role.CALCULATED).stream())
                .filter(each -> Graph.symbols(List.of(each.role() == Role.STATE ? reactor.rate(each)
                        : reactor.value(each))).contains(Component.TIME)).findFirst();
    }

    static Variable output(Component reactor, String name) {
        return among(reactor, "output", name, reactor.outputs());
    }

    static Variable among(Component reactor, String kind, String name, List<Variable> valid) {
        return valid.stream().filter(variable -> variable.name().equals(name)).findFirst().orElseThrow(() ->
                new InputException(reactor + ": " + Names.unknown(kind, name, names(valid))));
    }

    static List<String> names(List<Variable> variables) {
        return variables.stream().map(Variable::name).toList();
    }
}
