package ecal.api.internal.subscribe;

import ecal.api.core.EcalException;
import ecal.api.internal.runtime.CallbackTurn;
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
    private final Subscription<T> subscription;
    private final ReceivePath<T> path;
    /** The one that has neither ended nor been cancelled. */
    private final AtomicReference<@Nullable Pump> active = new AtomicReference<>();
    /** Also those that were cancelled in the middle of a signal. */
    private final Set<Pump> running = ConcurrentHashMap.newKeySet();

    SampleFlow(Subscription<T> subscription, ReceivePath<T> path) {
        this.subscription = subscription;
        this.path = path;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super Sample<T>> receiver) {
        Objects.requireNonNull(receiver, "subscriber");
        Pump pump = new Pump();
        if (!active.compareAndSet(null, pump)) {
            pump.fail(new IllegalStateException("The flow of topic '" + subscription.topic()
                    + "' serves one subscription at a time; cancel the other, or create another subscriber"));
        } else if (path.hasCallback()) {
            pump.fail(new IllegalStateException(
                    "The subscriber of '" + subscription.topic() + "' has a callback; remove it to use the flow"));
        } else if (subscription.options().singleThreaded()) {
            pump.fail(new IllegalStateException("The subscriber of '" + subscription.topic()
                    + "' is single-threaded, but its flow needs the library's threads; turn that option off"));
        }
        running.add(pump);
        subscription.runtime().workers().executeSurely(() -> pump.serve(receiver));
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
        private final CallbackTurn turn = new CallbackTurn();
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
            path.nudge();
        }

        void serve(Flow.Subscriber<? super Sample<T>> receiver) {
            try {
                receiver.onSubscribe(this);
                while (awaitDemand()) {
                    if (!showNext(receiver)) {
                        path.awaitMessage(Connections.EXIT_CHECK_NANOS);
                    }
                }
                lastSignal().accept(receiver);
            } catch (Throwable thrown) {
                cancel();
                subscription
                        .runtime()
                        .report(new EcalException(
                                "The flow of topic '" + subscription.topic() + "' has ended, as its subscriber threw "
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
                    Trace.<Sample<T>>timed(subscription.topic(), receiver::onNext)
                            .accept(sample);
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
            return cancelled || failure != null || !path.isOpen();
        }

        private synchronized @Nullable Sample<T> take() {
            taken = null;
            try {
                if (demand > 0 && !isOver()) {
                    demand -= path.poll(0, 1, this::keep);
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                fail(e);
            }
            return taken;
        }

        private void keep(Sample<T> sample) {
            taken = sample.copy();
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
