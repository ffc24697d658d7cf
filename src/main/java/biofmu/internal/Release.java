package biofmu.internal;

/** Versions that the product reports. A test holds them equal to those of the build files. */
public final class Release {
    public static final String VERSION = "0.1.0";
    /** The cross compiler that tools/compiler-requirements.txt pins. */
    public static final String ZIG_VERSION = "0.15.2";

    private Release() {
    }
}
