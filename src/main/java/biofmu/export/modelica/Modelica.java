package biofmu.export.modelica;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.model.Component;
import java.util.Optional;

/** Writes plain Modelica that needs no library. */
@Internal
public final class Modelica {
    private Modelica() {
    }

    /** One self-contained block. Throws an {@link InputException} if there is an {@link #objection}. */
    public static String block(Component component) {
        try {
            return new BlockText(component).text();
        } catch (Inexpressible e) {
            throw new InputException(component + " cannot be written as Modelica: " + e.getMessage()
                    + "; use its FMU");
        }
    }

    /** Why the component cannot be written, as a whole message that names it; empty if it can. */
    public static Optional<String> objection(Component component) {
        try {
            block(component);
            return Optional.empty();
        } catch (InputException e) {
            return Optional.of(e.getMessage());
        }
    }
}
