package biofmu.analysis;

import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.traverse.TopologicalOrderIterator;

/** The incidence diagram of a reactor: an edge leads from state i to state j if j occurs in the rate of i. */
public final class Incidence {
    private final Graph<String, DefaultEdge> graph = new DefaultDirectedGraph<>(DefaultEdge.class);
    private final List<List<String>> components = new ArrayList<>();
    private final List<List<String>> roots = new ArrayList<>();

    public Incidence(Component reactor) {
        List<Variable> states = Reactors.states(reactor);
        List<String> names = Reactors.names(states);
        Graphs.addAllVertices(graph, names);
        for (Variable state : states) {
            reactor.reads(reactor.rate(state)).stream().filter(states::contains)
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

    /** The states that occur in the rate of this one. */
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
