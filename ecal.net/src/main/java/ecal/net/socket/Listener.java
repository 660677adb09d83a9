package ecal.net.socket;

import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * Accepts connections on an ephemeral port and serves each on a thread of its own. Thread-safe.
 *
 * <p>It listens on all addresses even in local mode, because native eCAL dials whatever the host's name resolves to.
 * Connections from other hosts are then closed unread.
 */
public final class Listener implements AutoCloseable {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** Speaks a protocol. */
    @FunctionalInterface
    public interface Handler {
        /**
         * Serves a connection, which is closed and stops counting against the limit when this returns.
         *
         * @throws MalformedException if the peer breaks the protocol; it is reported
         * @throws IOException if the connection fails; only a timeout is reported
         */
        void serve(Connection connection) throws IOException, MalformedException;
    }

    private final NodeContext node;
    private final String owner;
    private final Handler handler;
    private final Duration handshakeTime;
    private final Predicate<InetAddress> isOwnAddress;
    private volatile ServerSocketChannel server;
    private final int port;
    private volatile boolean closed;
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();

    /**
     * Starts to listen.
     *
     * @param owner for messages, such as "publisher of 'hello'"
     * @throws EcalException if there is no port to be had
     */
    public Listener(NodeContext node, String owner, Handler handler) {
        this(node, owner, 0, handler, Connection.HANDSHAKE_TIME, ThisHost::owns);
    }

    /** The same on a given port, or with 0 on any, and for other hosts too, whatever the node's mode. */
    public static Listener forAllHosts(NodeContext node, String owner, int port, Handler handler) {
        return new Listener(node, owner, port, handler, Connection.HANDSHAKE_TIME, _ -> true);
    }

    Listener(
            NodeContext node,
            String owner,
            int wantedPort,
            Handler handler,
            Duration handshakeTime,
            Predicate<InetAddress> isOwnAddress) {
        this.node = node;
        this.owner = owner;
        this.handler = handler;
        this.handshakeTime = handshakeTime;
        this.isOwnAddress = isOwnAddress;
        server = bind(wantedPort, owner, node.configuration().limits().connections());
        port = server.socket().getLocalPort();
        Daemons.start("ecal-tcp-accept-" + port, node, this::accept);
    }

    /** The port to announce. */
    public int port() {
        return port;
    }

    /** Whether it still takes connections. */
    public boolean isOpen() {
        return !closed;
    }

    /** A handler takes a connection over, which then neither counts nor is closed here. */
    public void disown(Connection connection) {
        connections.remove(connection);
    }

    /** Closes the port and all its connections, without waiting for their handlers. */
    @Override
    public void close() {
        closePort();
        connections.forEach(Connection::close);
    }

    /** Takes no further connections, and leaves those that stand to their handlers. */
    public synchronized void closePort() {
        closed = true;
        Connection.release(server);
    }

    private static ServerSocketChannel bind(int port, String owner, int backlog) {
        ServerSocketChannel server = null;
        try {
            server = ServerSocketChannel.open();
            return server.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .bind(new InetSocketAddress(port), Math.max(backlog, 50));
        } catch (IOException e) {
            Connection.release(server);
            throw new EcalException(
                    port == 0
                            ? "Cannot open a TCP port for the " + owner + ": " + e.getMessage()
                                    + "; check the limits on open files and ephemeral ports"
                            : "Cannot open TCP port " + port + " for the " + owner + ": " + e.getMessage()
                                    + "; each node of a host needs a java.port of its own",
                    e);
        }
    }

    private boolean accept() {
        try {
            SocketChannel channel = server.accept();
            try {
                admit(channel);
            } catch (OutOfMemoryError e) {
                Connection.release(channel);
                throw e;
            }
        } catch (ClosedChannelException _) {
            reopen();
        } catch (IOException e) {
            if (!closed) {
                node.report(new EcalException(
                        "The " + owner + " cannot accept a connection: " + e.getMessage()
                                + "; check the limit on open files",
                        e));
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
        return !closed;
    }

    /** An interrupt of this thread closes the port, which has been announced. */
    private synchronized void reopen() {
        if (!closed) {
            server = bind(port, owner, node.configuration().limits().connections());
        }
    }

    private void admit(SocketChannel channel) {
        Connection connection;
        try {
            connection = new Connection(channel, handshakeTime);
        } catch (IOException _) {
            // The peer has left already.
            Connection.release(channel);
            return;
        }
        if (ThisHost.confines(node.configuration()) && !isOwnAddress.test(connection.address())) {
            refuse(connection, "it is from another host; " + ThisHost.refusal(node.configuration()));
        } else {
            adopt(connection);
        }
    }

    /** Serves a connection that was made elsewhere as if it had come to this port. */
    public void adopt(Connection connection) {
        connections.removeIf(other -> !other.isOpen());
        int limit = node.configuration().limits().connections();
        if (connections.size() >= limit) {
            refuse(connection, "it has " + limit + " already; raise java.limits.connections");
        } else {
            connections.add(connection);
            Daemons.start("ecal-tcp-serve-" + port, node, () -> {
                serve(connection);
                return false;
            });
        }
    }

    private void serve(Connection connection) {
        try {
            // A close that came just before the connection was added has missed it.
            if (!closed && connection.isOpen()) {
                handler.serve(connection);
            }
        } catch (MalformedException e) {
            refuse(connection, e.getMessage());
        } catch (SocketTimeoutException _) {
            refuse(connection, "its handshake took more than " + handshakeTime.toMillis() + " ms");
        } catch (IOException _) {
            // Peers come and go, and discovery tells the program.
        } finally {
            if (connections.remove(connection)) {
                connection.close();
            }
        }
    }

    private void refuse(Connection connection, String reason) {
        node.report(new EcalException("The " + owner + " closed a connection from "
                + connection.address().getHostAddress() + ": " + reason));
        connection.close();
    }
}
