package ecal.api.internal.topic;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.Listeners;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.TopicEvent;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The connected peers of one publisher or subscriber, as its program sees them. Thread-safe. */
public final class Connections {
    /** An exiting JVM notifies nobody, so waits look for it this often. */
    public static final long EXIT_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final NodeRuntime runtime;
    private final Role role;
    private final String topic;
    private final Listeners<TopicEvent> listeners;
    private final SequencedMap<EntityId, TopicEvent> peers = new LinkedHashMap<>();
    /** The peers that have yet to count this endpoint as connected. */
    private final Set<EntityId> oneSided = new HashSet<>();

    private boolean closed;

    private record Event(Kind kind, EntityId peer, DataType type, long dropped) implements TopicEvent {}

    public Connections(NodeRuntime runtime, Role role, String topic) {
        this.role = role;
        this.topic = topic;
        this.runtime = runtime;
        listeners = new Listeners<>(
                runtime::runStep,
                failure -> runtime.report(
                        new EcalException("An event listener of topic '" + topic + "' failed", failure)));
    }

    public synchronized void connect(EntityId peer, DataType type, boolean mutual) {
        if (!mutual && !closed) {
            oneSided.add(peer);
        } else if (oneSided.remove(peer)) {
            notifyAll();
        }
        TopicEvent event = new Event(TopicEvent.Kind.CONNECTED, peer, type, 0);
        if (!closed && peers.put(peer, event) == null) {
            listeners.fire(event);
            Trace.connection(role, topic, peer, true);
            notifyAll();
        }
    }

    public synchronized void disconnect(EntityId peer) {
        if (oneSided.remove(peer)) {
            notifyAll();
        }
        TopicEvent connected = peers.remove(peer);
        if (connected != null) {
            listeners.fire(new Event(TopicEvent.Kind.DISCONNECTED, peer, connected.type(), 0));
            Trace.connection(role, topic, peer, false);
        }
    }

    public synchronized void dropped(EntityId peer, DataType type, long count) {
        listeners.fire(new Event(TopicEvent.Kind.DROPPED, peer, type, count));
        Trace.drops(role, topic, peer, count);
    }

    /** Names the peer that has connected last, or else the one of an earlier event. */
    public synchronized void tellOfLatest(TopicEvent.Kind kind, TopicEvent earlier) {
        TopicEvent latest = peers.isEmpty() ? earlier : peers.lastEntry().getValue();
        listeners.fire(new Event(kind, latest.peer(), latest.type(), 0));
    }

    public synchronized int count() {
        return peers.size();
    }

    public synchronized Handle addListener(Consumer<? super TopicEvent> listener) {
        return listeners.add(listener, List.copyOf(peers.values()));
    }

    /** Waits in two steps, as a publisher may send and leave before we learn that it has counted us. */
    public synchronized boolean await(int count, Duration timeout) {
        long start = System.nanoTime();
        awaitPeers(runtime, this, () -> closed || peers.size() >= count, timeout);
        if (peers.size() < count) {
            return false;
        }
        BooleanSupplier mutual = () -> oneSided.isEmpty() || peers.size() - oneSided.size() >= count;
        long left = Waiting.nanos(timeout) - (System.nanoTime() - start);
        awaitPeers(runtime, this, mutual, Duration.ofNanos(Math.max(left, 0)));
        return mutual.getAsBoolean() && (!closed || count <= 0);
    }

    /** Waits on a monitor that the caller holds, and gives up early on an interrupt or when the JVM exits. */
    public static void awaitPeers(NodeRuntime runtime, Object monitor, BooleanSupplier enough, Duration timeout) {
        BooleanSupplier over = () -> enough.getAsBoolean()
                || runtime.isExiting()
                || Thread.currentThread().isInterrupted();
        long left = Waiting.nanos(timeout);
        long deadline = System.nanoTime() + left;
        while (left > 0 && !Waiting.on(monitor, over, Math.min(left, EXIT_CHECK_NANOS))) {
            left = deadline - System.nanoTime();
        }
    }

    /** No listener starts after this returns. */
    public void close(long deadline) {
        synchronized (this) {
            closed = true;
            peers.keySet().forEach(peer -> Trace.connection(role, topic, peer, false));
            peers.clear();
            oneSided.clear();
            notifyAll();
        }
        listeners.close(deadline);
    }
}
