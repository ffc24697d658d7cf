package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Switch;
import biofmu.model.Switching;
import java.util.List;

/** Finds the next instant at which a switch that reads only the time and clocks may change. */
final class TimeEvents {
    private static final int MOST_LOOKS = 400;
    /** How sharply an instant is found, as a share of the slack. */
    private static final double SHARPNESS = 1e-4;

    private final Tape quiet;
    private final int ahead;
    private final int until;
    private final double[] result = new double[1];

    TimeEvents(Component component) {
        this(component, component.switching().switches().stream().anyMatch(Switch::timed)
                ? component.switching().quiet() : null);
    }

    /** The condition is null if no switch is timed. */
    TimeEvents(Component component, Expr condition) {
        quiet = condition == null ? null : component.compile(List.of(condition));
        ahead = component.slot(Switching.AHEAD);
        until = component.slot(Switching.UNTIL);
    }

    void reset() {
        if (quiet != null) {
            quiet.forgetRoots();
        }
    }

    /** How much of the span the solver may take in one go. An instant within the slack of its end counts as the end. */
    double clearSpan(double[] values, double span) {
        double slack = values[ahead];
        if (quiet == null || span <= slack) {
            return span;
        }
        double clear = slack;
        double width = span;
        boolean widening = false;
        for (int looks = 0; looks < MOST_LOOKS && clear < span; looks++) {
            double end = Math.min(span, clear + width);
            values[ahead] = clear;
            values[until] = end;
            quiet.evaluate(values, result);
            if (result[0] != 0) {
                clear = end;
                width *= widening ? 2 : 1;
            } else if (width > Math.max(SHARPNESS * slack, 2 * Math.ulp(end))) {
                width /= 2;
            } else {
                clear = end;
                break;
            }
            widening = result[0] != 0;
        }
        values[ahead] = slack;
        values[until] = 0;
        return span - clear <= slack ? span : clear;
    }
}
