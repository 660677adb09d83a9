package ecal.net.peers;

import ecal.api.spi.NodeContext;
import ecal.net.socket.Connection;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Another node that this one has, or should have, a link to. Guarded by the {@link Mesh}. */
final class Contact {
    /** A crowd of endpoints must not fill the other's port with handshakes. */
    private static final int MOST_CALLS_AT_ONCE = 16;

    private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long PROBE_NANOS = TimeUnit.SECONDS.toNanos(6);

    final long number;
    final Attempts attempts;
    final Semaphore calls = new Semaphore(MOST_CALLS_AT_ONCE);
    final Lock firstLink = new ReentrantLock();
    volatile @Nullable Link link;

    /** Whether it was found through {@code java.peers}, and not by multicast. */
    volatile boolean isPeer;

    /** Where to dial it, best first. */
    List<InetSocketAddress> addresses = List.of();

    /** When a link to it last stood, or another node last had one. */
    long vouchedAt = System.nanoTime();

    boolean saidGoodbye;

    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private OptionalLong doubtedAt = OptionalLong.empty();
    private long dialedAt;

    Contact(NodeContext node, long number) {
        this.number = number;
        attempts = new Attempts(node, Duration.ofSeconds(15));
    }

    /** Whether to dial it now. The longer it has been missing, the less often that is. */
    boolean isDue(long now) {
        boolean due = link == null
                && !saidGoodbye
                && !addresses.isEmpty()
                && (dialedAt == 0 || now - dialedAt >= Math.min((now - vouchedAt) / 20, LONGEST_PAUSE_NANOS));
        dialedAt = due ? now : dialedAt;
        return due;
    }

    /** Notes a connection of an endpoint. On any thread. */
    Connection track(Connection connection) {
        connections.add(connection);
        return connection;
    }

    /** Only a link notices that its way is gone, so a new one has the endpoints' connections looked at. */
    void doubtConnections(Link fresh, @Nullable Link replaced) {
        if (replaced == null || !replaced.connection.address().equals(fresh.connection.address())) {
            doubtedAt = OptionalLong.of(System.nanoTime());
            List.copyOf(connections).forEach(connection -> connection.doubt(fresh.connection));
        }
    }

    void tidy(long now) {
        connections.removeIf(connection -> !connection.isOpen());
        if (doubtedAt.isPresent() && now - doubtedAt.getAsLong() > PROBE_NANOS) {
            doubtedAt = OptionalLong.empty();
            connections.forEach(Connection::bePatient);
        }
    }

    boolean hasConnections() {
        return !connections.isEmpty();
    }

    void forget(InetSocketAddress address) {
        addresses = addresses.stream().filter(other -> !other.equals(address)).toList();
    }

    void learn(List<InetSocketAddress> more, boolean better) {
        addresses = Stream.of(better ? more : addresses, better ? addresses : more)
                .flatMap(List::stream)
                .distinct()
                .limit(LinkFormat.MOST_ADDRESSES)
                .toList();
    }
}
