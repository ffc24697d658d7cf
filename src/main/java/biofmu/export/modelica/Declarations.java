package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How a block declares the component's own variables. */
final class Declarations {
    private final Component component;
    private final Symbols symbols;
    private final Printer printer;
    private final Map<Variable, Expr> starts;

    /** {@code starts} are the start values that parameters alone decide. */
    Declarations(Component component, Symbols symbols, Printer printer, Map<Variable, Expr> starts) {
        this.component = component;
        this.symbols = symbols;
        this.printer = printer;
        this.starts = starts;
    }

    /** The public part, by headings. */
    Map<String, List<String>> sections() {
        Map<String, String> connectors = new LinkedHashMap<>();
        List<String> types = new ArrayList<>();
        List<List<String>> sides = new ArrayList<>();
        for (boolean input : List.of(true, false)) {
            List<Variable> ports = input ? component.variables(Role.INPUT) : component.outputs();
            List<String> lines = new ArrayList<>();
            for (Variable port : ports) {
                String wanted = Syntax.type(port.type()) + (input ? "Input" : "Output");
                String type = connectors.computeIfAbsent(wanted, key -> {
                    String free = symbols.fresh(key);
                    types.add(Annotations.connector(free, port.type(), input));
                    return free;
                });
                lines.add(type + " " + of(port) + Annotations.placement(input, lines.size(), ports.size()) + ";");
            }
            sides.add(lines);
        }
        Map<String, List<String>> sections = new LinkedHashMap<>();
        sections.put("", types);
        sections.put("Parameters", component.variables(Role.PARAMETER).stream()
                .map(each -> "parameter " + Syntax.type(each.type()) + " " + of(each) + ";").toList());
        sections.put("Inputs", sides.get(0));
        sections.put("Outputs", sides.get(1));
        return sections;
    }

    /** From the name to the description. */
    String of(Variable variable) {
        List<String> attributes = new ArrayList<>();
        Optional<String> unit = Syntax.unit(variable.unit()).filter(text -> variable.type() == Type.REAL);
        unit.ifPresent(text -> attributes.add("unit=" + Syntax.string(text)));
        if (variable.type() != Type.BOOLEAN) {
            addBounds(attributes, variable);
        }
        if (variable.type() == Type.REAL && hasOwnSize(variable) && variable.nominal() != 1) {
            attributes.add("nominal=" + Syntax.number(variable.nominal()));
        }
        String value = !variable.isSettable() ? "" : printer.text(Expr.constant(variable.start()), variable.type());
        if (variable.role() == Role.INPUT) {
            attributes.add("start=" + value);
        } else if (starts.containsKey(variable)) {
            attributes.add("start=" + printer.text(starts.get(variable), variable.type()) + ", fixed=true");
        }
        boolean plain = unit.isPresent() || List.of("", "1").contains(variable.unit().toString());
        return Syntax.name(variable.name()) + (attributes.isEmpty() ? "" : "(" + String.join(", ", attributes) + ")")
                + (variable.role() == Role.PARAMETER ? " = " + value : "")
                + Syntax.description(variable.meaning() + (plain ? "" : " [" + variable.unit() + "]"));
    }

    /** A tool merges an input or a copy with its source, and warns if each has a nominal value. */
    private boolean hasOwnSize(Variable variable) {
        if (variable.role() != Role.CALCULATED) {
            return !variable.isSettable();
        }
        Expr value = component.value(variable).unnamed();
        return (value.op() == Op.NEGATE ? value.negate().unnamed() : value).op() != Op.SYMBOL;
    }

    private static void addBounds(List<String> attributes, Variable variable) {
        Range range = variable.range();
        boolean real = variable.type() == Type.REAL;
        double limit = real ? Double.MAX_VALUE : Integer.MAX_VALUE;
        if (Math.abs(range.min()) <= limit) {
            attributes.add("min=" + Syntax.number(real ? range.min() : Math.ceil(range.min())));
        }
        if (Math.abs(range.max()) <= limit) {
            attributes.add("max=" + Syntax.number(real ? range.max() : Math.floor(range.max())));
        }
    }
}
