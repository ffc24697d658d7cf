package biofmu.export;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/** Joins Mach-O libraries for several processors into the one file that macOS loads on any of them. */
final class UniversalBinary {
    /** Slices start at multiples of 2^14 bytes, the page size of Apple silicon. */
    private static final int ALIGNMENT = 14;

    private UniversalBinary() {
    }

    static byte[] join(List<byte[]> slices) {
        int offset = padded(1);
        ByteBuffer file = ByteBuffer.allocate(offset + slices.stream().mapToInt(slice -> padded(slice.length)).sum());
        file.putInt(0xCAFEBABE).putInt(slices.size());
        int end = offset;
        for (byte[] slice : slices) {
            ByteBuffer header = ByteBuffer.wrap(slice).order(ByteOrder.LITTLE_ENDIAN);
            int cpuType = header.getInt(4);
            int cpuSubtype = header.getInt(8);
            file.putInt(cpuType).putInt(cpuSubtype).putInt(offset).putInt(slice.length).putInt(ALIGNMENT);
            file.put(offset, slice);
            end = offset + slice.length;
            offset += padded(slice.length);
        }
        return Arrays.copyOf(file.array(), end);
    }

    private static int padded(int length) {
        return (length + (1 << ALIGNMENT) - 1) >> ALIGNMENT << ALIGNMENT;
    }
}
