package biofmu.export.fmi;

import biofmu.internal.Internal;
import biofmu.internal.Markup;
import biofmu.internal.Numbers;
import biofmu.model.Unit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** An XML element under construction, written with its attributes in the order given. */
@Internal
public final class Xml {
    private final String name;
    private final StringBuilder attributes = new StringBuilder();
    private final List<Xml> children = new ArrayList<>();

    public Xml(String name) {
        this.name = name;
    }

    public Xml with(String attribute, Object value) {
        String text = value instanceof Double number ? Numbers.exact(number) : value.toString();
        attributes.append(' ').append(attribute).append("=\"").append(Markup.escape(text)).append('"');
        return this;
    }

    public Xml withIf(boolean condition, String attribute, Object value) {
        return condition ? with(attribute, value) : this;
    }

    /** Adds a child and returns it. */
    public Xml add(String child) {
        children.add(new Xml(child));
        return children.get(children.size() - 1);
    }

    /** Adds a list with one child per item, or nothing if there are no items: the schemas forbid empty lists. */
    public <T> void addList(String list, Collection<T> items, BiConsumer<Xml, T> addItem) {
        if (!items.isEmpty()) {
            Xml parent = add(list);
            items.forEach(item -> addItem.accept(parent, item));
        }
    }

    /**
     * Adds the definitions of these units, in the form that FMI and SSP share; only SSP has a prefix. A unit that is
     * not known has just its name in FMI. SSP demands a BaseUnit, so there it gets an empty one and a description.
     */
    public void addUnits(String list, String prefix, Stream<Unit> used) {
        Map<String, Unit> units = new TreeMap<>();
        used.filter(unit -> unit != Unit.NONE).forEach(unit -> units.put(unit.toString(), unit));
        addList(list, units.values(), (parent, unit) -> {
            Xml definition = parent.add(prefix + "Unit").with("name", unit);
            if (unit.isKnown()) {
                Xml base = definition.add(prefix + "BaseUnit");
                unit.bases().forEach(base::with);
                base.withIf(unit.factor() != 1, "factor", unit.factor())
                        .withIf(unit.offset() != 0, "offset", unit.offset());
            } else if (!prefix.isEmpty()) {
                definition.with("description", "Declared by name only: its SI meaning is not known")
                        .add(prefix + "BaseUnit");
            }
        });
    }

    public String document() {
        var out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        write(out, "");
        return out.toString();
    }

    private void write(StringBuilder out, String indent) {
        out.append(indent).append('<').append(name).append(attributes).append(children.isEmpty() ? "/>\n" : ">\n");
        if (!children.isEmpty()) {
            children.forEach(child -> child.write(out, indent + "  "));
            out.append(indent).append("</").append(name).append(">\n");
        }
    }
}
