package ecal.api.internal.subscribe;

import ecal.api.core.EcalException;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.Sample;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A subscriber as a reactive stream: a worker polls for as long as there is demand. */
final class SampleFlow<T> implements Flow.Publisher<Sample<T>> {
    private final NodeSubscriber<T> subscriber;
    private final Delivery<T> delivery;
    /** The one that has neither ended nor been cancelled. */
    private final AtomicReference<@Nullable Pump> active = new AtomicReference<>();
    /** Also those that were cancelled in the middle of a signal. */
    private final Set<Pump> running = ConcurrentHashMap.newKeySet();

    SampleFlow(NodeSubscriber<T> subscriber) {
        this.subscriber = subscriber;
        delivery = subscriber.delivery;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super Sample<T>> receiver) {
        Objects.requireNonNull(receiver, "subscriber");
        Pump pump = new Pump();
        if (!active.compareAndSet(null, pump)) {
            pump.fail(new IllegalStateException("The flow of topic '" + subscriber.topic()
                    + "' serves one subscription at a time; cancel the other, or create another subscriber"));
        } else if (delivery.callbacks.isSet()) {
            pump.fail(new IllegalStateException(
                    "The subscriber of '" + subscriber.topic() + "' has a callback; remove it to use the flow"));
        } else if (subscriber.options().singleThreaded()) {
            pump.fail(new IllegalStateException("The subscriber of '" + subscriber.topic()
                    + "' is single-threaded, but its flow needs the library's threads; turn that option off"));
        }
        running.add(pump);
        subscriber.runtime.workers().executeSurely(() -> pump.serve(receiver));
    }

    boolean isSubscribed() {
        return active.get() != null;
    }

    /** The subscriber has closed. No {@code onNext} starts after this returns. */
    void close(long deadline) {
        for (Pump pump : running) {
            pump.wake();
            pump.turn.awaitFree(deadline);
        }
    }

    /** Its monitor is held while a message is taken, so that none is taken after a cancel. */
    private final class Pump implements Flow.Subscription {
        private final Turn turn = new Turn();
        private long demand;
        private boolean cancelled;
        private @Nullable Throwable failure;
        private @Nullable Sample<T> taken;

        @Override
        public synchronized void request(long count) {
            if (count <= 0) {
                fail(new IllegalArgumentException("A request must be positive (rule 3.9), but is " + count));
            } else {
                demand = count > Long.MAX_VALUE - demand ? Long.MAX_VALUE : demand + count;
                notifyAll();
            }
        }

        @Override
        public synchronized void cancel() {
            cancelled = true;
            active.compareAndSet(this, null);
            wake();
        }

        synchronized void fail(Throwable cause) {
            failure = cause;
            wake();
        }

        synchronized void wake() {
            notifyAll();
            delivery.inbox.nudge();
        }

        void serve(Flow.Subscriber<? super Sample<T>> receiver) {
            try {
                receiver.onSubscribe(this);
                while (awaitDemand()) {
                    if (!showNext(receiver)) {
                        delivery.awaitMessage(Connections.EXIT_CHECK_NANOS);
                    }
                }
                lastSignal().accept(receiver);
            } catch (Throwable thrown) {
                cancel();
                subscriber.runtime.report(new EcalException(
                        "The flow of topic '" + subscriber.topic() + "' has ended, as its subscriber threw "
                                + thrown.getClass().getName(),
                        thrown));
            } finally {
                running.remove(this);
            }
        }

        /** A message that is taken counts as delivered, so a close waits until it has been shown. */
        private boolean showNext(Flow.Subscriber<? super Sample<T>> receiver) {
            turn.take();
            try {
                Sample<T> sample = take();
                if (sample != null) {
                    Trace.<Sample<T>>timed(subscriber.topic(), receiver::onNext).accept(sample);
                }
                return sample != null;
            } finally {
                turn.release();
            }
        }

        /** Returns false at the end. */
        private synchronized boolean awaitDemand() {
            // An interrupt that the receiver has left would turn each wait into a spin.
            boolean _ = Thread.interrupted();
            Waiting.on(this, () -> demand > 0 || isOver(), Long.MAX_VALUE);
            return !isOver();
        }

        private boolean isOver() {
            return cancelled || failure != null || !delivery.isOpen();
        }

        private synchronized @Nullable Sample<T> take() {
            taken = null;
            try {
                if (demand > 0 && !isOver()) {
                    delivery.pollToKeep(this::keep);
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                fail(e);
            }
            return taken;
        }

        private void keep(Sample<T> sample) {
            taken = sample.copy();
            demand--;
        }

        /** Makes way first, as the receiver may answer the signal by subscribing again. */
        private synchronized Consumer<Flow.Subscriber<?>> lastSignal() {
            boolean silent = cancelled;
            Throwable cause = failure;
            cancel();
            if (silent) {
                return _ -> {};
            }
            return cause != null ? receiver -> receiver.onError(cause) : Flow.Subscriber::onComplete;
        }
    }
}
