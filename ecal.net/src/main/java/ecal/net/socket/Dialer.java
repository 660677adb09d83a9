package ecal.net.socket;

import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Connects to the port that a peer has registered. Thread-safe, and holds nothing that needs closing.
 *
 * <p>In network mode it tries the peer's host name, then that name with {@code .local}, then the address that the
 * registration came from. Every peer in local mode is reached over loopback, and so is one with our own host name
 * unless its registration came from elsewhere.
 */
public final class Dialer {
    private static final int FIRST_CONNECT_MILLIS = 200;
    private static final int CONNECT_MILLIS = 2000;
    private static final Duration RESOLVER_PATIENCE = Duration.ofSeconds(1);

    /** Opens a protocol. If it throws, the connection is closed and the next address is tried. */
    @FunctionalInterface
    public interface Greeting {
        /** Does the handshake, reading with {@link Connection#readHandshake}. */
        void exchange(Connection connection) throws IOException, MalformedException;
    }

    private final NodeContext node;
    private final Lookups lookups;
    private final Predicate<InetAddress> isOwnAddress;

    /** Creates the dialer of a node. */
    public Dialer(NodeContext node) {
        this(node, new Lookups(name -> List.of(InetAddress.getAllByName(name)), RESOLVER_PATIENCE), ThisHost::owns);
    }

    Dialer(NodeContext node, Lookups lookups, Predicate<InetAddress> isOwnAddress) {
        this.node = node;
        this.lookups = lookups;
        this.isOwnAddress = isOwnAddress;
    }

    /**
     * Connects and greets. Blocks for seconds, so never call it under the registry lock; an interrupt ends it.
     *
     * @param source where the peer's registration came from, if over a network
     * @throws IOException with a message that lists what was tried and why it failed
     */
    public Connection connect(String hostName, int port, @Nullable InetAddress source, Greeting greeting)
            throws IOException {
        if (port < 1 || port > 0xFFFF) {
            throw new ConnectException(port + " is not a port");
        }
        Search search = new Search(port, greeting);
        boolean local = ThisHost.confines(node.configuration());
        if (local && source != null && !isOwnAddress.test(source)) {
            throw new ConnectException(
                    source.getHostAddress() + " is another host; " + ThisHost.refusal(node.configuration()));
        }
        if (local || hostName.equals(node.hostName())) {
            // Containers can have one host name and yet a network stack each.
            search.tryAddress(source == null || isOwnAddress.test(source) ? ThisHost.LOOPBACK : source);
        } else {
            search.tryName(hostName);
            search.tryName(hostName + ".local");
            if (source != null) {
                search.tryAddress(source);
            }
        }
        return search.result();
    }

    /** Connects to one address, whatever the node's mode, and greets. */
    public static Connection connect(InetSocketAddress address, Greeting greeting)
            throws IOException, MalformedException {
        SocketChannel channel = open(address);
        boolean stands = false;
        try {
            Connection connection = new Connection(channel, Connection.HANDSHAKE_TIME);
            greeting.exchange(connection);
            stands = true;
            return connection;
        } finally {
            if (!stands) {
                Connection.release(channel);
            }
        }
    }

    /** The kernel repeats a lost first packet only after a second, and a second attempt comes sooner. */
    private static SocketChannel open(InetSocketAddress address) throws IOException {
        try {
            return open(address, FIRST_CONNECT_MILLIS);
        } catch (SocketTimeoutException _) {
            return open(address, CONNECT_MILLIS);
        }
    }

    private static SocketChannel open(InetSocketAddress address, int millis) throws IOException {
        SocketChannel channel = SocketChannel.open();
        try {
            channel.socket().connect(address, millis);
            return channel;
        } catch (UnsupportedAddressTypeException _) {
            throw new ConnectException("this host has no IPv6");
        } finally {
            Connection.release(channel.isConnected() ? null : channel);
        }
    }

    /** The addresses of a name, within about a second. */
    public List<InetAddress> resolve(String name) throws IOException {
        return lookups.find(name);
    }

    /** Tries what it is given until one connection stands. */
    private final class Search {
        private final int port;
        private final Greeting greeting;
        private final Set<InetAddress> tried = new HashSet<>();
        private final List<String> failures = new ArrayList<>();
        private @Nullable Connection found;

        Search(int port, Greeting greeting) {
            this.port = port;
            this.greeting = greeting;
        }

        void tryName(String name) {
            try {
                if (!isOver()) {
                    lookups.find(name).stream()
                            .sorted(Comparator.comparing(address -> !(address instanceof Inet4Address)))
                            .forEach(this::tryAddress);
                }
            } catch (IOException e) {
                failures.add(name + ": " + e.getMessage());
            }
        }

        void tryAddress(InetAddress address) {
            try {
                if (!isOver() && tried.add(address)) {
                    dial(address);
                }
            } catch (IOException | MalformedException e) {
                failures.add(address.getHostAddress() + ": "
                        + Objects.requireNonNullElse(
                                e.getMessage(), e.getClass().getSimpleName()));
            }
        }

        Connection result() throws ConnectException {
            if (found == null) {
                throw new ConnectException(String.join("; ", failures));
            }
            return found;
        }

        private boolean isOver() {
            return found != null || Thread.currentThread().isInterrupted();
        }

        private void dial(InetAddress address) throws IOException, MalformedException {
            found = Dialer.connect(new InetSocketAddress(address, port), greeting);
        }
    }
}
