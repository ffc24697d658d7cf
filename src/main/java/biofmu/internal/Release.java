package biofmu.internal;

/** The product's version, which a test holds equal to the one in pom.xml. */
public final class Release {
    public static final String VERSION = "0.1.0";

    private Release() {
    }
}
