package ecal.api.internal.subscribe;

import ecal.api.internal.runtime.Alarms;
import ecal.api.internal.runtime.Waiting;
import ecal.api.pubsub.TopicEvent;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Tells a subscriber's listeners when its topic falls silent, and when it returns. Thread-safe. */
final class Deadline extends Alarms.Alarm {
    /** Messages may lie unseen behind a callback, so silence is then judged again after this part of the deadline. */
    private static final int LOOKS = 8;

    private final NodeSubscriber<?> subscriber;
    private final Alarms alarms;
    private final long nanos;
    private final AtomicReference<State> state = new AtomicReference<>(State.UNCONNECTED);
    private volatile @Nullable TopicEvent connected;
    private volatile long lastArrival;

    private enum State {
        UNCONNECTED,
        WATCHING,
        SILENT,
        CLOSED
    }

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
            var _ = subscriber.onEvent(event -> {
                if (event.kind() == TopicEvent.Kind.CONNECTED) {
                    connected = event;
                    synchronized (alarms) {
                        if (state.compareAndSet(State.UNCONNECTED, State.WATCHING)) {
                            arm();
                        }
                    }
                }
            });
        }
    }

    /** Runs no user code. */
    void noteArrival() {
        if (isSet()) {
            lastArrival = alarms.recently();
            resumeIfSilent();
        }
    }

    void close() {
        state.set(State.CLOSED);
        alarms.cancel(this);
    }

    @Override
    protected void ring(long now) {
        long last = lastArrival;
        if (state.get() != State.WATCHING) {
            return;
        }
        if (now - last < nanos) {
            alarms.set(this, last + nanos);
        } else if (subscriber.delivery.mayHaveUnseen()) {
            alarms.set(this, now + Math.ceilDiv(nanos, LOOKS));
        } else if (subscriber.publisherCount() == 0) {
            state.compareAndSet(State.WATCHING, State.UNCONNECTED);
        } else {
            tell(TopicEvent.Kind.SILENT);
            if (state.compareAndSet(State.WATCHING, State.SILENT) && lastArrival != last) {
                resumeIfSilent();
            }
        }
    }

    private void resumeIfSilent() {
        if (state.get() == State.SILENT && state.compareAndSet(State.SILENT, State.WATCHING)) {
            tell(TopicEvent.Kind.RESUMED);
            subscriber.runtime.runStep(this::arm);
        }
    }

    private void arm() {
        lastArrival = alarms.now();
        alarms.set(this, lastArrival + nanos);
    }

    private void tell(TopicEvent.Kind kind) {
        TopicEvent peer = Objects.requireNonNull(connected);
        subscriber.connections.tell(kind, peer.peer(), peer.type());
    }
}
