package ecal.net.peers;

import ecal.api.config.PeerOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.LinkCarrier;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.net.socket.Connection;
import ecal.net.socket.Dialer;
import ecal.net.socket.Listener;
import ecal.net.socket.ThisHost;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Makes the connections of a node's publishers, subscribers, servers and clients. Each endpoint has a port, as native eCAL
 * needs. Between Java nodes on two hosts, and between peers, that number is only an extension behind the node's {@link Door}. The
 * side that has made their link makes these connections too, since the other may not be able to. Thread-safe.
 */
public final class Switchboard implements AutoCloseable {
    private static final long CALL_BACK_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long LOOK_MILLIS = 50;
    private static final int MOST_CALLS_BACK = 1024;

    private final NodeContext node;
    private final Dialer dialer;
    private final Map<Integer, Listener> extensions = new ConcurrentHashMap<>();
    private final Map<Long, CompletableFuture<Connection>> awaited = new ConcurrentHashMap<>();
    private final Semaphore callsBack = new Semaphore(MOST_CALLS_BACK);
    private volatile @Nullable Open open;

    private record Open(Door door, Mesh mesh) {}

    /** Opens nothing yet. */
    public Switchboard(NodeContext node) {
        this.node = node;
        dialer = new Dialer(node);
    }

    /** Opens the node's port, unless it keeps to its host. */
    public Optional<LinkCarrier> openLinks(RegistrationCarrier.Receiver receiver, Runnable welcome) {
        PeerOptions options = node.configuration().peers();
        if (ThisHost.confines(node.configuration())
                && options.port() == 0
                && options.addresses().isEmpty()
                && options.tls().isEmpty()) {
            return Optional.empty();
        }
        Door door = new Door(node);
        if (options.tls().isPresent()
                && options.port() == 0
                && options.addresses().isEmpty()) {
            node.report(new EcalException(
                    "With java.tls, a node meets other hosts only as peers; set java.peers or java.port"));
        }
        Mesh mesh = new Mesh(
                node, door, dialer, receiver, welcome, (link, request, port) -> callBack(door, link, request, port));
        open = new Open(door, mesh);
        door.open(mesh::take, this::answer);
        mesh.start();
        return Optional.of(mesh);
    }

    /** Whether a node was found through peers. */
    public boolean isPeer(long number) {
        Open links = open;
        return links != null && links.mesh().isPeer(number);
    }

    /** Opens an endpoint's port, as {@link Listener} does. */
    public Listener listen(String owner, Listener.Handler handler) {
        Listener listener = new Listener(node, owner, handler);
        extensions.values().removeIf(other -> !other.isOpen());
        extensions.put(listener.port(), listener);
        return listener;
    }

    /** Connects to an endpoint's port and greets, as {@link Dialer} does. */
    public Connection connect(
            NodeAddress other, String hostName, int port, @Nullable InetAddress source, Dialer.Greeting greeting)
            throws IOException {
        Open links = open;
        if (links == null
                || other.port() == 0
                || !(links.mesh().isPeer(other.number())
                        || (source != null && !source.isAnyLocalAddress() && !ThisHost.owns(source)))) {
            return dialer.connect(hostName, port, source, greeting);
        }
        Contact contact = links.mesh().contact(other.number());
        try {
            contact.calls.acquire();
            try {
                if (!contact.isPeer) {
                    linkFirst(links, contact, hostName, other.port(), source);
                }
                return contact.track(greet(call(links.door(), contact, port), greeting));
            } finally {
                contact.calls.release();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        } catch (MalformedException | SSLException e) {
            throw new IOException(Door.explain(e), e);
        }
    }

    @Override
    public void close() {
        Open links = open;
        if (links != null) {
            links.mesh().close();
        }
    }

    /** Nodes that multicast has joined get a link once they have a connection, which lost datagrams then cannot end. */
    private void linkFirst(Open links, Contact contact, String hostName, int port, @Nullable InetAddress source)
            throws IOException, InterruptedException {
        contact.firstLink.lockInterruptibly();
        try {
            if (contact.link == null) {
                dialer.connect(
                        hostName,
                        port,
                        source,
                        connection -> links.mesh().take(links.door().link(connection, false, contact.number)));
            }
        } finally {
            contact.firstLink.unlock();
        }
    }

    private Connection call(Door door, Contact contact, int port)
            throws IOException, MalformedException, InterruptedException {
        long request = ThreadLocalRandom.current().nextLong();
        CompletableFuture<Connection> answer = new CompletableFuture<>();
        awaited.put(request, answer);
        boolean taken = false;
        try {
            Link asked = null;
            for (long deadline = System.nanoTime() + CALL_BACK_NANOS; deadline - System.nanoTime() > 0; ) {
                Link link = contact.link;
                if (link != null && link.dialed) {
                    return Dialer.connect(
                            link.connection.remote(),
                            connection -> door.knock(connection, Knock.Purpose.ENDPOINT, contact.number, port));
                }
                if (link != null && !link.equals(asked)) {
                    asked = link;
                    link.send(LinkFormat.callBack(request, port));
                }
                try {
                    Connection made = answer.get(LOOK_MILLIS, TimeUnit.MILLISECONDS);
                    taken = true;
                    return made;
                } catch (TimeoutException | ExecutionException _) {
                    // The link may have changed.
                }
            }
            throw new ConnectException(asked == null ? "there is no link to its node" : "its node does not call back");
        } finally {
            awaited.remove(request);
            if (!taken && !answer.cancel(false)) {
                answer.join().close();
            }
        }
    }

    private static Connection greet(Connection connection, Dialer.Greeting greeting)
            throws IOException, MalformedException {
        try {
            greeting.exchange(connection);
            return connection;
        } catch (IOException | MalformedException | RuntimeException | Error e) {
            connection.close();
            throw e;
        }
    }

    private void answer(Knock knock, Connection connection) {
        if (knock.purpose() == Knock.Purpose.ENDPOINT) {
            putThrough(knock.from().number(), connection, (int) knock.argument());
            return;
        }
        CompletableFuture<Connection> caller = awaited.get(knock.argument());
        if (caller == null || !caller.complete(connection)) {
            connection.close();
        }
    }

    private void callBack(Door door, Link link, long request, int port) {
        if (link.dialed && callsBack.tryAcquire()) {
            Daemons.start("ecal-dial", node, () -> {
                try {
                    putThrough(
                            link.other.number(),
                            Dialer.connect(
                                    link.connection.remote(),
                                    connection -> door.knock(
                                            connection, Knock.Purpose.CALL_BACK, link.other.number(), request)),
                            port);
                } catch (IOException | MalformedException _) {
                    // The node that has asked says so, and asks again.
                } finally {
                    callsBack.release();
                }
                return false;
            });
        }
    }

    private void putThrough(long from, Connection connection, int port) {
        Listener extension = extensions.get(port);
        if (extension == null) {
            connection.close();
        } else {
            extension.adopt(Objects.requireNonNull(open).mesh().track(from, connection));
        }
    }
}
