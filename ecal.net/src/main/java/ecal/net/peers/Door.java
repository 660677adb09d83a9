package ecal.net.peers;

import ecal.api.config.PeerOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.net.socket.Connection;
import ecal.net.socket.Listener;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.SequencedSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A node's one port, and its way to those of others. Thread-safe. */
final class Door implements AutoCloseable {
    private static final int REMEMBERED_REFUSALS = 256;

    private final NodeContext node;
    private final @Nullable Tls tls;
    private final CompletableFuture<Host> host = new CompletableFuture<>();
    private final Listener listener;
    private final AtomicLong serial = new AtomicLong();
    private final SequencedSet<String> refusals = new LinkedHashSet<>();

    /** Another node has the address now. */
    static final class WrongNode extends ConnectException {
        private static final long serialVersionUID = 1L;

        WrongNode() {
            super("another node has that address");
        }
    }

    private record Host(Consumer<Link> onLink, BiConsumer<Knock, Connection> onCall) {}

    /** Throws an {@link EcalException} if the port is taken, or a file of TLS is unfit. */
    Door(NodeContext node) {
        this.node = node;
        PeerOptions options = node.configuration().peers();
        tls = options.tls().map(files -> new Tls(node, files)).orElse(null);
        listener = Listener.forAllHosts(node, "node", options.port(), this::serve);
    }

    /** Lets callers in, and says who takes them over. */
    void open(Consumer<Link> onLink, BiConsumer<Knock, Connection> onCall) {
        host.complete(new Host(onLink, onCall));
    }

    NodeAddress address() {
        return new NodeAddress(node.nodeNumber(), listener.port());
    }

    /** Makes a link of a new connection. With 0, any node will do, and may be this very one. */
    Link link(Connection connection, boolean asPeer, long to) throws IOException, MalformedException {
        Knock knock =
                knock(connection, asPeer ? Knock.Purpose.PEER_LINK : Knock.Purpose.LINK, to, serial.incrementAndGet());
        NodeAddress other;
        try {
            other = Knock.read(connection).from();
        } catch (EOFException | SocketException e) {
            throw new IOException("it has closed the connection", e);
        }
        if (to != 0 && other.number() != to) {
            throw new WrongNode();
        }
        return new Link(connection, knock, other, node.nodeNumber());
    }

    /** Says what a new connection is for. */
    Knock knock(Connection connection, Knock.Purpose purpose, long to, long argument) throws IOException {
        if (tls != null) {
            tls.secure(connection, true);
        }
        Knock knock = new Knock(purpose, address(), to, argument);
        connection.write(knock.encode());
        return knock;
    }

    static String explain(Exception failure) {
        return failure instanceof SSLException refusal
                ? Tls.explain(refusal)
                : Objects.requireNonNullElse(
                        failure.getMessage(), failure.getClass().getSimpleName());
    }

    @Override
    public void close() {
        listener.close();
    }

    private void serve(Connection connection) throws IOException {
        Host taker = host.join();
        Knock knock;
        try {
            if (tls != null) {
                tls.secure(connection, false);
            }
            knock = Knock.read(connection);
        } catch (SSLException | MalformedException e) {
            refuse(connection, explain(e));
            if (tls == null) {
                // From this, a node with TLS learns that there is none here.
                connection.write(new Knock(Knock.Purpose.LINK, address(), 0, 0).encode());
                connection.awaitEnd();
            }
            return;
        }
        boolean isLink = knock.purpose() == Knock.Purpose.LINK || knock.purpose() == Knock.Purpose.PEER_LINK;
        if (isLink) {
            connection.write(new Knock(knock.purpose(), address(), knock.from().number(), 0).encode());
        }
        if (knock.from().number() == node.nodeNumber() || (knock.to() != 0 && knock.to() != node.nodeNumber())) {
            return;
        }
        if (isLink) {
            taker.onLink().accept(new Link(connection, knock, knock.from(), node.nodeNumber()));
        } else {
            taker.onCall().accept(knock, connection);
        }
        listener.disown(connection);
    }

    /** A node that is refused comes again every second. */
    private synchronized void refuse(Connection connection, String reason) {
        String text = "Refused a peer at " + connection.address().getHostAddress() + ": " + reason;
        if (refusals.add(text)) {
            node.report(new EcalException(text));
        }
        if (refusals.size() > REMEMBERED_REFUSALS) {
            refusals.removeFirst();
        }
    }
}
