package ecal.net.tcp;

import ecal.api.core.Layer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.net.socket.ThisHost;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Matches a publisher's native connections with the subscribers that discovery has sent to this layer. Thread-safe.
 *
 * <p>A native process says nothing of itself, opens one connection for all
 * its subscribers, and does so even if another layer serves them. Native connections can therefore only be counted.
 */
final class Audience {
    /** How long a native process that does not connect keeps the others on its host from counting as attached. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final OutletContext publisher;
    private final List<Member> members = new ArrayList<>();
    private final List<Downstream> connections = new ArrayList<>();
    private volatile Downstream[] snapshot = {};
    private boolean closed;

    Audience(OutletContext publisher) {
        this.publisher = publisher;
    }

    /** The connections that get messages. The array must not be changed. */
    Downstream[] connections() {
        return snapshot;
    }

    synchronized Recipient add(Peer subscriber) {
        Member member = new Member(subscriber);
        members.add(member);
        return member;
    }

    /** Returns false once the publisher is closed. */
    synchronized boolean join(Downstream connection) {
        if (closed) {
            return false;
        }
        connections.add(connection);
        refresh();
        return true;
    }

    synchronized void leave(Downstream connection) {
        connections.remove(connection);
        refresh();
    }

    synchronized void close() {
        closed = true;
        connections.forEach(Downstream::retire);
    }

    private void refresh() {
        // With a connection too many, any of them may be that of a process which is dead or served by another layer.
        boolean known = connections.size()
                <= countProcesses(
                        members.stream().filter(member -> member.active).map(member -> member.peer));
        connections.forEach(connection -> connection.awaited = known);
        snapshot = connections.toArray(Downstream[]::new);
    }

    private static long countProcesses(Stream<Peer> peers) {
        return peers.map(peer -> peer.id().processId() + "@" + peer.id().hostName())
                .distinct()
                .count();
    }

    private InetAddress placeOf(Peer peer) {
        InetAddress source = peer.source();
        boolean here = peer.id().hostName().equals(publisher.id().hostName());
        return (here || source == null || source.isLoopbackAddress()) ? ThisHost.LOOPBACK : source;
    }

    private final class Member implements Recipient {
        private final Peer peer;

        private final long added = System.nanoTime();
        private boolean active;

        Member(Peer peer) {
            this.peer = peer;
        }

        @Override
        public boolean isAttached() {
            List<Peer> natives = publisher.subscribersWith(Layer.TCP).stream()
                    .filter(other -> !other.isJava())
                    .toList();
            synchronized (Audience.this) {
                return isHostConnected(natives);
            }
        }

        @Override
        public void activate() {
            synchronized (Audience.this) {
                active = true;
                refresh();
            }
        }

        @Override
        public String whyUnconfirmable(MessageHeader header) {
            return "native eCAL drops TCP messages while its callback is busy; use shared memory, or best effort";
        }

        @Override
        public boolean confirm(MessageHeader header) {
            return false;
        }

        @Override
        public void close() {
            synchronized (Audience.this) {
                members.remove(this);

                refresh();
            }
        }

        /** Whether the subscriber's host has a connection for each process that will make one. */
        private boolean isHostConnected(List<Peer> natives) {
            InetAddress place = placeOf(peer);
            List<InetAddress> known =
                    natives.stream().map(Audience.this::placeOf).toList();
            // A host with several addresses may connect from another one than it registers from.
            long present = connections.stream()
                    .map(Downstream::place)
                    .filter(from -> from.equals(place) || !known.contains(from))
                    .count();
            long expected = countProcesses(
                    natives.stream().filter(other -> placeOf(other).equals(place)));
            return present > 0 && (present >= expected || System.nanoTime() - added > PATIENCE_NANOS);
        }
    }
}
