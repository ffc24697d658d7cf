package biofmu.rig;

import biofmu.InputException;
import com.ghgande.j2mod.modbus.ModbusIOException;
import com.ghgande.j2mod.modbus.io.ModbusTCPTransport;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Accepts connections and gives each a thread. j2mod's own listener cannot take a free port, queues connections without
 * bound once its pool is busy, leaves them open when it stops, and hangs up on a function that it does not know.
 */
final class ModbusServer implements AutoCloseable {
    /** One more closes the connection that has been quiet the longest, so dead ones never lock a controller out. */
    static final int MOST_CLIENTS = 16;
    private static final int LONGEST_BODY = 254;

    private final ServerSocket listener;
    private final Thread acceptor = daemon(this::accept, "biofmu rig listener");
    private final Responder responder;
    private final Events events;
    /** The one that has been quiet the longest comes first. Guarded by this server's lock. */
    private final Deque<Client> clients = new ArrayDeque<>();

    ModbusServer(InetSocketAddress address, Responder responder, Events events) {
        this.responder = responder;
        this.events = events;
        try {
            listener = new ServerSocket(address.getPort(), 0, address.getAddress());
        } catch (IOException e) {
            throw new InputException("cannot listen on " + text(address) + ": " + e.getMessage(), e);
        }
    }

    InetSocketAddress address() {
        return (InetSocketAddress) listener.getLocalSocketAddress();
    }

    void start() {
        acceptor.start();
    }

    /** Returns once every connection is closed and every thread has ended. */
    @Override
    public void close() {
        close(listener);
        join(acceptor);
        List<Client> open;
        synchronized (this) {
            open = List.copyOf(clients);
        }
        open.forEach(client -> client.dismiss("the rig stops"));
    }

    static String text(InetSocketAddress address) {
        String host = address.getAddress().getHostAddress();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                admit(new Client(listener.accept()));
            } catch (IOException e) {
                if (!listener.isClosed()) {
                    events.add("network", "cannot accept a connection: " + e.getMessage());
                    Clock.SYSTEM.sleep(0.1);
                }
            }
        }
    }

    private void admit(Client client) {
        Client quietest;
        synchronized (this) {
            quietest = clients.size() < MOST_CLIENTS ? null : clients.getFirst();
            clients.addLast(client);
        }
        if (quietest != null) {
            quietest.dismiss("the quietest of more than " + MOST_CLIENTS + " connections");
        }
        events.add("connected", client.name);
        client.thread.start();
    }

    private synchronized void heardFrom(Client client) {
        clients.remove(client);
        clients.addLast(client);
    }

    private synchronized void forget(Client client) {
        clients.remove(client);
    }

    private void close(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            events.add("network", "cannot close a socket: " + e.getMessage());
        }
    }

    /** Null after a wrong header, where nobody knows where the next frame begins. */
    private static byte[] readFrame(DataInputStream in) throws IOException {
        short transaction = in.readShort();
        short protocol = in.readShort();
        short length = in.readShort();
        if (protocol != 0 || length < 2 || length > LONGEST_BODY) {
            return null;
        }
        var frame = ByteBuffer.allocate(6 + length).putShort(transaction).putShort(protocol).putShort(length);
        in.readFully(frame.array(), frame.position(), length);
        return frame.array();
    }

    private static Thread daemon(Runnable task, String name) {
        var thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }

    private static void join(Thread thread) {
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private final class Client {
        private final Socket socket;
        private final String name;
        private final Thread thread = daemon(this::serve, "biofmu rig client");
        private volatile String dismissal;

        Client(Socket socket) {
            this.socket = socket;
            name = text((InetSocketAddress) socket.getRemoteSocketAddress());
        }

        /** Closing the socket ends a read or a write that is blocked. */
        void dismiss(String reason) {
            dismissal = reason;
            close(socket);
            join(thread);
        }

        private void serve() {
            String reason = "not a Modbus TCP frame";
            try {
                socket.setTcpNoDelay(true);
                socket.setKeepAlive(true);
                var transport = new ModbusTCPTransport(socket);
                transport.setTimeout(0);
                var in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
                for (byte[] frame = readFrame(in); frame != null; frame = readFrame(in)) {
                    heardFrom(this);
                    transport.writeResponse(responder.answer(frame));
                }
            } catch (IOException | ModbusIOException | IllegalStateException e) {
                reason = "closed by the client or the network";
            } finally {
                events.add("disconnected", name + ": " + (dismissal == null ? reason : dismissal));
                close(socket);
                forget(this);
            }
        }
    }
}
