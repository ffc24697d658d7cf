package biofmu.rig;

import biofmu.model.Variable;
import java.util.Locale;

/** How a value lies in 16-bit registers. */
enum Encoding {
    FLOAT32, INT32,
    /** A counter, which wraps around. */
    UINT32,
    /** A Boolean, as 0 or 1. */
    UINT16;

    static Encoding of(Variable variable) {
        return switch (variable.type()) {
            case REAL -> FLOAT32;
            case INTEGER -> INT32;
            case BOOLEAN -> UINT16;
        };
    }

    int width() {
        return this == UINT16 ? 1 : 2;
    }

    void encode(double value, int[] words, int at, boolean lowWordFirst) {
        int bits = this == FLOAT32 ? Float.floatToIntBits((float) value) : (int) (long) value;
        if (this == UINT16) {
            words[at] = bits;
        } else {
            words[lowWordFirst ? at + 1 : at] = bits >>> 16;
            words[lowWordFirst ? at : at + 1] = bits & 0xFFFF;
        }
    }

    /** For inputs, of which none is a counter. */
    double decode(int[] words, int at, boolean lowWordFirst) {
        if (this == UINT16) {
            return words[at];
        }
        int bits = words[lowWordFirst ? at + 1 : at] << 16 | words[lowWordFirst ? at : at + 1];
        return this == FLOAT32 ? (double) Float.intBitsToFloat(bits) : (double) bits;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
