package biofmu.rig;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** A client that speaks in hexadecimal, as the Modbus Application Protocol Specification lays requests out. */
final class Plc implements AutoCloseable {
    private static final HexFormat HEX = HexFormat.of();

    private final Socket socket;
    private short transaction = (short) 0xFFF0;

    Plc(String address) throws IOException {
        socket = new Socket("127.0.0.1", Integer.parseInt(address.substring("127.0.0.1:".length())));
        socket.setSoTimeout(30_000);
    }

    /** A function code and its data, there and back. */
    String ask(String request) throws IOException {
        byte[] body = HEX.parseHex("ff" + request.replace(" ", ""));
        send(HEX.toHexDigits(++transaction) + "0000" + HEX.toHexDigits((short) body.length) + HEX.formatHex(body));
        var in = new DataInputStream(socket.getInputStream());
        assertEquals(transaction << 16, in.readInt());
        int length = in.readUnsignedShort();
        assertEquals(0xFF, in.read());
        return HEX.formatHex(in.readNBytes(length - 1));
    }

    ByteBuffer readInputRegisters(int count) throws IOException {
        return ByteBuffer.wrap(HEX.parseHex(ask("04 0000" + HEX.toHexDigits((short) count)).substring(4)));
    }

    void write(int address, float value) throws IOException {
        String head = "10" + HEX.toHexDigits((short) address) + "0002";
        assertEquals(head, ask(head + "04" + HEX.toHexDigits(Float.floatToIntBits(value))));
    }

    void send(String bytes) throws IOException {
        socket.getOutputStream().write(HEX.parseHex(bytes.replace(" ", "")));
    }

    boolean isCutOff() throws IOException {
        try {
            return socket.getInputStream().read() < 0;
        } catch (SocketException reset) {
            return true;
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
