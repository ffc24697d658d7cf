package biofmu.export.modelica;

import biofmu.export.fmi.ModelDescription;
import biofmu.internal.Markup;
import biofmu.internal.Release;
import biofmu.model.Component;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;

/** A block's icon, connectors, experiment and help page. */
final class Annotations {
    private static final int SIDE = 200;
    private static final double LARGEST_PORT = 20;

    private Annotations() {
    }

    /** The same types as the Modelica Standard Library's signals, so that they connect to those. */
    static String connector(String name, Type type, boolean input) {
        String colour = type == Type.REAL ? "{0, 0, 127}" : type == Type.INTEGER ? "{255, 127, 0}" : "{255, 0, 255}";
        return "connector " + name + " = " + (input ? "input " : "output ") + Syntax.type(type)
                + " annotation(Icon(graphics={Polygon(points={{-100, 100}, {100, 0}, {-100, -100}, {-100, 100}}, "
                + "lineColor=" + colour + ", fillColor=" + (input ? colour : "{255, 255, 255}")
                + ", fillPattern=FillPattern.Solid)}));";
    }

    /** The height on the icon of one of {@code count} ports on a side. */
    static double height(int index, int count) {
        return SIDE / 2.0 - SIDE * (index + 0.5) / count;
    }

    /** Inputs stand on the left, and outputs on the right. */
    static String placement(boolean input, int index, int count) {
        double size = Math.min(LARGEST_PORT, (double) SIDE / count);
        double left = input ? -SIDE / 2.0 - size : SIDE / 2.0;
        double bottom = height(index, count) - size / 2;
        return " annotation(Placement(transformation(extent={" + point(left, bottom) + ", "
                + point(left + size, bottom + size) + "})))";
    }

    private static String point(double x, double y) {
        return "{" + Syntax.number(Math.round(x * 100) / 100.0) + ", " + Syntax.number(Math.round(y * 100) / 100.0)
                + "}";
    }

    static String ofBlock(Component component) {
        String timing = component.variables(Role.STATE).isEmpty() ? ""
                : " The rates are written per " + component.timeUnit() + ".";
        String page = "<html><p>" + Markup.escape(component.description()) + "</p><p>Time is in seconds." + timing
                + " Parameters have the names and units that they have in the FMU, and each description says where "
                + "the default comes from. An input's start value is its default.</p><p>Written by BioFMU "
                + Release.VERSION + ".</p></html>";
        return """
                annotation(
                  experiment(StartTime=0, StopTime=%s, Interval=%s, Tolerance=%s),
                  Icon(coordinateSystem(extent={{-100, -100}, {100, 100}}), graphics={
                    Rectangle(extent={{-100, -100}, {100, 100}}, lineColor={0, 0, 127}, fillColor={235, 245, 235},
                      fillPattern=FillPattern.Solid),
                    Text(extent={{-90, -20}, {90, 20}}, textString=%s),
                    Text(extent={{-150, 110}, {150, 150}}, textString="%%name")}),
                  Documentation(info=%s));
                """.formatted(Syntax.number(component.stopTime()), Syntax.number(component.stepSize()),
                Syntax.number(ModelDescription.TOLERANCE), Syntax.string(component.name()),
                Syntax.string(page).replaceAll("(?=.{86})(.{50,85}) ", "$1\n    ")).indent(2);
    }
}
