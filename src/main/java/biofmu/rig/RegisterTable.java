package biofmu.rig;

import static com.ghgande.j2mod.modbus.Modbus.ILLEGAL_ADDRESS_EXCEPTION;

import biofmu.rig.RegisterMap.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The inputs or the readings as a client sees them: the fields, then any scaled copies; the Booleans also as bits. */
final class RegisterTable {
    private final List<Field> fields;
    private final List<ScaledField> scaled = new ArrayList<>();
    private final List<Field> bits;
    private final boolean lowWordFirst;

    /** Without {@code scales} (null) there are no scaled copies. */
    RegisterTable(List<Field> fields, ToDoubleFunction<Field> scales, boolean lowWordFirst) {
        this.fields = fields;
        this.lowWordFirst = lowWordFirst;
        bits = fields.stream().filter(field -> field.encoding() == Encoding.UINT16).toList();
        for (int i = 0; scales != null && i < fields.size(); i++) {
            if (fields.get(i).isNumber()) {
                scaled.add(new ScaledField(size(), fields.get(i), i, scales.applyAsDouble(fields.get(i))));
            }
        }
    }

    static int end(List<Field> fields) {
        return fields.isEmpty() ? 0 : fields.get(fields.size() - 1).end();
    }

    static void checkSpan(String things, int address, int count, int size) throws Refusal {
        if (address + count > size) {
            throw new Refusal(ILLEGAL_ADDRESS_EXCEPTION, things + " " + address + " to " + (address + count - 1)
                    + " pass the end of a table of " + size);
        }
    }

    List<Field> fields() {
        return fields;
    }

    List<ScaledField> scaled() {
        return scaled;
    }

    /** The Booleans, by their address as coils or discrete inputs. */
    List<Field> bits() {
        return bits;
    }

    /** In registers. */
    int size() {
        return end(fields) + scaled.size();
    }

    int[] encode(double[] values) {
        int[] words = new int[size()];
        for (int i = 0; i < values.length; i++) {
            fields.get(i).encoding().encode(values[i], words, fields.get(i).address(), lowWordFirst);
        }
        scaled.forEach(copy -> words[copy.address()] = copy.encode(values[copy.index()]));
        return words;
    }

    Stream<ScaledField> saturated(double[] values) {
        return scaled.stream().filter(copy -> !copy.fits(values[copy.index()]));
    }

    int[] registersOfBits(int address, int count) throws Refusal {
        checkSpan("bits", address, count, bits.size());
        return bits.subList(address, address + count).stream().mapToInt(Field::address).toArray();
    }
}
