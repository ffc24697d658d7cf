package biofmu.export;

import biofmu.InputException;
import biofmu.internal.Internal;
import java.util.Arrays;

/** A version of the Functional Mock-up Interface. It prints as its number, such as 3.0. */
public enum FmiVersion {
    /** FMI 2.0, with scenarios as SSP 1.0. */
    V2(2),
    /** FMI 3.0, with scenarios as SSP 2.0. */
    V3(3);

    private final int major;

    FmiVersion(int major) {
        this.major = major;
    }

    /** The version with this number, such as {@code 3} or {@code 3.0}. */
    @Internal
    public static FmiVersion named(String name) {
        return Arrays.stream(values()).filter(each -> name.strip().matches(each.major + "(\\.0)?")).findFirst()
                .orElseThrow(() -> new InputException("there is no export for FMI '" + name + "'; choose 2 or 3"));
    }

    @Internal
    public int major() {
        return major;
    }

    @Override
    public String toString() {
        return major + ".0";
    }
}
