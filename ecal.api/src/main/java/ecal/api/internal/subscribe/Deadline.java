package ecal.api.internal.subscribe;

import ecal.api.core.EntityId;
import ecal.api.internal.runtime.Alarms;
import ecal.api.internal.runtime.Waiting;
import ecal.api.pubsub.TopicEvent;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Tells a subscriber's listeners when its topic falls silent, and when it returns. Guarded by its {@link Alarms}. */
final class Deadline extends Alarms.Alarm {
    /** Messages may lie unseen behind a callback, so silence is then judged again after this part of the deadline. */
    private static final int LOOKS = 8;

    private final NodeSubscriber<?> subscriber;
    private final Alarms alarms;
    private final long nanos;
    private final SequencedMap<EntityId, TopicEvent> publishers = new LinkedHashMap<>();

    /** The connection that the last word of silence has named, until a message comes. */
    private final AtomicReference<@Nullable TopicEvent> silent = new AtomicReference<>();

    private volatile long lastArrival;
    private boolean watching;

    Deadline(NodeSubscriber<?> subscriber, Duration silence) {
        this.subscriber = subscriber;
        alarms = subscriber.runtime.alarms();
        nanos = Waiting.nanos(silence);
    }

    boolean isSet() {
        return nanos > 0;
    }

    void start() {
        if (isSet()) {
            var _ = subscriber.onEvent(this::hear);
        }
    }

    /** On any thread. Runs no user code. */
    void noteArrival() {
        if (isSet()) {
            lastArrival = alarms.recently();
            resumeIfSilent();
        }
    }

    void stop() {
        synchronized (alarms) {
            watching = false;
            alarms.cancel(this);
        }
    }

    @Override
    protected void ring(long now) {
        long last = lastArrival;
        if (now - last < nanos) {
            alarms.set(this, last + nanos);
        } else if (subscriber.delivery.mayHaveUnseen() || subscriber.publisherCount() == 0) {
            alarms.set(this, now + Math.ceilDiv(nanos, LOOKS));
        } else {
            watching = false;
            TopicEvent peer = publishers.lastEntry().getValue();
            subscriber.connections.tellOfLatest(TopicEvent.Kind.SILENT, peer);
            silent.set(peer);
            if (lastArrival != last) {
                resumeIfSilent();
            }
        }
    }

    private void hear(TopicEvent event) {
        synchronized (alarms) {
            if (event.kind() == TopicEvent.Kind.CONNECTED) {
                publishers.put(event.peer(), event);
                watch();
            } else if (event.kind() == TopicEvent.Kind.DISCONNECTED
                    && publishers.remove(event.peer()) != null
                    && publishers.isEmpty()) {
                stop();
            }
        }
    }

    private void resumeIfSilent() {
        TopicEvent peer = silent.get() == null ? null : silent.getAndSet(null);
        if (peer != null) {
            subscriber.connections.tellOfLatest(TopicEvent.Kind.RESUMED, peer);
            subscriber.runtime.runStep(this::watch);
        }
    }

    private void watch() {
        synchronized (alarms) {
            if (!watching && !publishers.isEmpty() && subscriber.isOpen()) {
                watching = true;
                lastArrival = alarms.now();
                alarms.set(this, lastArrival + nanos);
            }
        }
    }
}
