package biofmu.analysis;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.traverse.TopologicalOrderIterator;

/** The incidence diagram of a reactor: an edge leads from state i to state j if j bears on the motion of i. */
public final class Incidence {
    private final Graph<String, DefaultEdge> graph = new DefaultDirectedGraph<>(DefaultEdge.class);
    private final List<List<String>> components = new ArrayList<>();
    private final List<List<String>> roots = new ArrayList<>();

    public Incidence(Component reactor) {
        List<Variable> states = Reactors.states(reactor);
        List<String> names = Reactors.names(states);
        Graphs.addAllVertices(graph, names);
        for (Variable state : states) {
            sources(reactor, state).stream().filter(states::contains)
                    .forEach(read -> graph.addEdge(state.name(), read.name()));
        }
        var condensed = new KosarajuStrongConnectivityInspector<>(graph).getCondensation();
        Comparator<Graph<String, DefaultEdge>> declared = Comparator.comparingInt(
                part -> part.vertexSet().stream().mapToInt(names::indexOf).min().orElseThrow());
        new TopologicalOrderIterator<>(condensed, declared).forEachRemaining(part -> {
            List<String> members = names.stream().filter(part::containsVertex).toList();
            components.add(members);
            if (condensed.inDegreeOf(part) == 0) {
                roots.add(members);
            }
        });
    }

    /** What the state's rate reads, and what decides its jumps and those of the memories among these. */
    private static Set<Variable> sources(Component reactor, Variable state) {
        return throughMemories(reactor, Stream.concat(Stream.of(reactor.rate(state)), jumps(reactor, state)).toList());
    }

    /** The variables that an output reads, directly or through memories. */
    @Internal
    public static Set<Variable> readBy(Component reactor, Variable output) {
        return throughMemories(reactor, List.of(reactor.value(output)));
    }

    private static Set<Variable> throughMemories(Component reactor, List<Expr> equations) {
        Set<Variable> read = new LinkedHashSet<>();
        Deque<Expr> waiting = new ArrayDeque<>(equations);
        while (!waiting.isEmpty()) {
            for (Variable each : reactor.reads(waiting.pop())) {
                if (read.add(each) && each.role() == Variable.Role.MEMORY) {
                    jumps(reactor, each).forEach(waiting::add);
                }
            }
        }
        return read;
    }

    private static Stream<Expr> jumps(Component reactor, Variable variable) {
        return Stream.concat(reactor.update(variable).stream(), reactor.events().stream()
                .filter(event -> event.values().containsKey(variable.symbol()))
                .flatMap(event -> Stream.of(event.condition(), event.values().get(variable.symbol()))));
    }

    /** The states that occur in the rate of this one, or decide its jumps. */
    public List<String> successors(String state) {
        return Graphs.successorListOf(graph, state);
    }

    /** The strongly connected components, each before those that its edges lead to. */
    public List<List<String>> components() {
        return List.copyOf(components);
    }

    /** The components that no edge enters. The reactor is observable only if a sensor reads a state of each. */
    public List<List<String>> roots() {
        return List.copyOf(roots);
    }
}
