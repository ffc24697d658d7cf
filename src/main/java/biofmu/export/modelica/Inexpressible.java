package biofmu.export.modelica;

/** Something that plain Modelica equations cannot say exactly. */
final class Inexpressible extends RuntimeException {
    private static final long serialVersionUID = 1;

    Inexpressible(String cause) {
        super(cause);
    }
}
