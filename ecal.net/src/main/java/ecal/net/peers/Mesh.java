package ecal.net.peers;

import ecal.api.config.PeerOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.LinkCarrier;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.net.socket.Connection;
import ecal.net.socket.Dialer;
import ecal.net.socket.ThisHost;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * A node's links. Peers tell each other whom they are linked to, and each dials all that it hears of, so none is needed by the
 * others. Thread-safe.
 */
final class Mesh implements LinkCarrier {
    private static final int MOST_CONTACTS = 1024;
    private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long GOSSIP_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long FAREWELL_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** For how long a node that nobody vouches for is dialed. Multicast finds it again, but a peer has no other way. */
    private static final long LOYALTY_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final long PEER_LOYALTY_NANOS = TimeUnit.HOURS.toNanos(1);

    private final NodeContext node;
    private final Door door;
    private final RegistrationCarrier.Receiver receiver;
    private final Runnable welcome;
    private final CallBacks callBacks;
    private final List<Seeds> seeds;
    private final Map<Long, Contact> contacts = new ConcurrentHashMap<>();
    private @Nullable Thread keeper;
    private volatile boolean closed;
    private long pause = FIRST_PAUSE_NANOS;
    private long nextGossip = System.nanoTime();

    /** Takes another node's request to be called for one of this node's ports. */
    interface CallBacks {
        void asked(Link link, long request, int port);
    }

    Mesh(NodeContext node, Door door, Dialer dialer, Receiver receiver, Runnable welcome, CallBacks callBacks) {
        this.node = node;
        this.door = door;
        this.receiver = receiver;
        this.welcome = welcome;
        this.callBacks = callBacks;
        seeds = node.configuration().peers().addresses().stream()
                .map(entry -> new Seeds(node, this, dialer, entry))
                .toList();
    }

    synchronized void start() {
        if (!seeds.isEmpty()) {
            hurry();
        }
    }

    @Override
    public int port() {
        return door.address().port();
    }

    @Override
    public boolean isLinkedTo(long number) {
        Contact contact = contacts.get(number);
        return contact != null && contact.link != null;
    }

    boolean isPeer(long number) {
        Contact contact = contacts.get(number);
        return contact != null && contact.isPeer;
    }

    synchronized boolean needsLinkTo(InetSocketAddress address) {
        return !closed
                && contacts.values().stream()
                        .noneMatch(contact -> contact.link != null && contact.addresses.contains(address));
    }

    @Override
    public void send(List<byte[]> samples) {
        List<Link> links = links();
        if (!links.isEmpty()) {
            samples.stream().map(LinkFormat::registration).forEach(frame -> links.forEach(link -> link.send(frame)));
        }
    }

    /** Notes an endpoint's connection that another node has made or asked for. */
    Connection track(long number, Connection connection) {
        Contact contact = contacts.get(number);
        return contact == null ? connection : contact.track(connection);
    }

    /** Finds or makes it. */
    synchronized Contact contact(long number) throws ConnectException {
        if (closed || (contacts.size() >= MOST_CONTACTS && !contacts.containsKey(number))) {
            throw new ConnectException(
                    closed ? "this node is closed" : "this node knows " + MOST_CONTACTS + " others already");
        }
        return contacts.computeIfAbsent(number, _ -> new Contact(node, number));
    }

    /** Makes a link, and returns the node that has answered. */
    long dial(InetSocketAddress address, boolean asPeer, long to) throws IOException, MalformedException {
        Link[] made = new Link[1];
        Dialer.connect(address, connection -> made[0] = door.link(connection, asPeer, to));
        take(made[0]);
        return made[0].other.number();
    }

    /** Keeps the link, unless there is a better one to that node. */
    synchronized void take(Link link) {
        Contact contact;
        try {
            contact = link.other.number() == node.nodeNumber() ? null : contact(link.other.number());
        } catch (ConnectException e) {
            contact = null;
            if (!closed) {
                node.report(new EcalException("Refused a peer: " + e.getMessage()));
            }
        }
        Link rival = contact == null ? null : contact.link;
        if (contact == null || (rival != null && !link.outranks(rival))) {
            link.connection.close();
            return;
        }
        contact.link = link;
        contact.isPeer |= link.isPeer;
        contact.attempts.succeeded();
        contact.learn(
                List.of(
                        link.dialed
                                ? link.connection.remote()
                                : new InetSocketAddress(link.connection.address(), link.other.port())),
                link.dialed);
        if (rival != null) {
            rival.connection.close();
        }
        contact.doubtConnections(link, rival);
        Contact owner = contact;
        Daemons.start("ecal-link", node, () -> serve(owner, link));
        nextGossip = System.nanoTime();
        hurry();
        welcome.run();
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            LockSupport.unpark(keeper);
        }
        door.close();
        List<Link> links = links();
        for (Link link : links) {
            link.send(LinkFormat.GOODBYE);
            link.leave();
        }
        long deadline = System.nanoTime() + FAREWELL_NANOS;
        links.forEach(link -> link.awaitEnd(deadline));
    }

    private List<Link> links() {
        return contacts.values().stream()
                .map(contact -> contact.link)
                .filter(Objects::nonNull)
                .toList();
    }

    private boolean serve(Contact contact, Link link) {
        try {
            link.run(new Hearing(contact, link));
        } catch (MalformedException e) {
            node.report(new EcalException(
                    "Closed the link to " + link.connection.address().getHostAddress() + ": " + e.getMessage()));
        } finally {
            lose(contact, link);
        }
        return false;
    }

    private synchronized void lose(Contact contact, Link link) {
        if (link.equals(contact.link)) {
            contact.link = null;
            contact.vouchedAt = System.nanoTime();
            hurry();
        }
    }

    /** Something has changed, so the next attempts come soon. */
    private void hurry() {
        pause = FIRST_PAUSE_NANOS;
        if (keeper == null && !closed) {
            keeper = Daemons.start("ecal-peers", node, () -> {
                LockSupport.parkNanos(tend());
                LockSupport.parkNanos(closed ? 0 : FIRST_PAUSE_NANOS / 5);
                return !closed;
            });
        }
        LockSupport.unpark(keeper);
    }

    /** Returns how long to pause. */
    private synchronized long tend() {
        if (closed) {
            return 0;
        }
        long now = System.nanoTime();
        seeds.forEach(Seeds::tend);
        contacts.values()
                .removeIf(contact -> contact.link == null
                        && !contact.hasConnections()
                        && now - contact.vouchedAt
                                > (contact.isPeer && !contact.saidGoodbye ? PEER_LOYALTY_NANOS : LOYALTY_NANOS));
        for (Contact contact : contacts.values()) {
            contact.tidy(now);
            if (contact.isDue(now)) {
                List<InetSocketAddress> addresses = contact.addresses;
                contact.attempts.start(() -> redial(contact, addresses));
            }
        }
        if (now - nextGossip >= 0) {
            nextGossip = now + GOSSIP_NANOS;
            gossip();
        }
        pause = Math.min(2 * pause, PAUSE_NANOS);
        return pause;
    }

    private void redial(Contact contact, List<InetSocketAddress> addresses) {
        Exception failure = null;
        for (InetSocketAddress address : addresses) {
            try {
                if (contact.link == null && !closed) {
                    long _ = dial(address, contact.isPeer, contact.number);
                }
                return;
            } catch (Door.WrongNode e) {
                synchronized (this) {
                    contact.forget(address);
                }
                failure = failure == null ? e : failure;
            } catch (IOException | MalformedException e) {
                failure = failure == null || e instanceof SSLException ? e : failure;
            }
        }
        boolean lives;
        synchronized (this) {
            lives = System.nanoTime() - contact.vouchedAt < 2 * GOSSIP_NANOS;
        }
        if (failure != null && lives && contact.link == null) {
            contact.attempts.failed(
                    "a node at " + addresses.stream().map(PeerOptions::print).collect(Collectors.joining(" or ")),
                    failure,
                    "other peers are linked to it, but messages need a direct way; give one of the two a java.port that the other can reach");
        }
    }

    private void gossip() {
        Map<Long, List<InetSocketAddress>> known = new HashMap<>();
        contacts.values().stream()
                .filter(contact -> contact.isPeer && contact.link != null)
                .forEach(contact -> known.put(contact.number, contact.addresses));
        if (!known.isEmpty()) {
            known.put(
                    node.nodeNumber(),
                    ThisHost.addresses().stream()
                            .map(address -> new InetSocketAddress(address, port()))
                            .toList());
            byte[] frame = LinkFormat.peers(known);
            links().stream().filter(link -> link.isPeer).forEach(link -> link.send(frame));
        }
    }

    private synchronized void hearOf(long number, List<InetSocketAddress> addresses) {
        try {
            boolean isNew = !contacts.containsKey(number);
            Contact contact = contact(number);
            contact.isPeer = true;
            contact.vouchedAt = System.nanoTime();
            contact.learn(addresses, false);
            if (isNew) {
                hurry();
            }
        } catch (ConnectException _) {
            // It is told of when that node calls.
        }
    }

    private final class Hearing implements LinkFormat.Listener {
        private final Contact contact;
        private final Link link;

        Hearing(Contact contact, Link link) {
            this.contact = contact;
            this.link = link;
        }

        /** A link that was replaced must not put old news after new. */
        @Override
        public void registration(ByteBuffer sample) {
            if (link.equals(contact.link)) {
                receiver.receive(sample, link.connection.address());
            }
        }

        @Override
        public void callBack(long request, int port) {
            callBacks.asked(link, request, port);
        }

        /** What is loopback to the other node is its host to this one. */
        @Override
        public void peer(long number, List<InetSocketAddress> addresses) {
            if (link.isPeer && number != 0 && number != node.nodeNumber()) {
                hearOf(
                        number,
                        addresses.stream()
                                .map(address -> address.getAddress().isLoopbackAddress()
                                        ? new InetSocketAddress(link.connection.address(), address.getPort())
                                        : address)
                                .toList());
            }
        }

        @Override
        public void goodbye() {
            synchronized (Mesh.this) {
                contact.saidGoodbye = true;
            }
        }
    }
}
