package biofmu.report;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A directed graph, drawn from left to right. Loops and parallel edges are welcome. Add a node before using it. */
public final class Diagram {
    record Edge(String from, String to, String label) {
    }

    record Group(String label, List<String> members) {
    }

    final Map<String, String> details = new LinkedHashMap<>();
    final List<String> highlighted = new ArrayList<>();
    final List<Edge> edges = new ArrayList<>();
    final List<Group> groups = new ArrayList<>();

    /** The detail is a smaller second line, and may be empty. */
    public Diagram node(String name, String detail) {
        details.put(name, detail);
        return this;
    }

    public Diagram highlight(String name) {
        highlighted.add(known(name));
        return this;
    }

    /** The label may be empty. */
    public Diagram edge(String from, String to, String label) {
        edges.add(new Edge(known(from), known(to), label));
        return this;
    }

    /** A frame around some nodes, none of which is in another group. The label may be empty. */
    public Diagram group(String label, Collection<String> members) {
        groups.add(new Group(label, members.stream().map(this::known).toList()));
        return this;
    }

    private String known(String name) {
        if (!details.containsKey(name)) {
            throw new IllegalArgumentException("the diagram has no node '" + name + "'");
        }
        return name;
    }
}
