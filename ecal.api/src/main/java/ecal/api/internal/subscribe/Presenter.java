package ecal.api.internal.subscribe;

import ecal.api.core.EcalException;
import ecal.api.internal.runtime.Mishap;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Daemons;
import ecal.api.spi.Incoming;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Decodes a subscriber's messages and shows them to its program, and accounts for those that cannot be shown. */
final class Presenter<T> {
    private final Subscription<T> subscription;
    private final DeliveryStatistics statistics;
    private final LiveSample<T> sample = new LiveSample<>();

    private volatile boolean open = true;
    /** Whether a wait for memory has run out since the last message that found some. It is not repeated until then. */
    private volatile boolean starved;

    Presenter(Subscription<T> subscription, DeliveryStatistics statistics) {
        this.subscription = subscription;
        this.statistics = statistics;
    }

    boolean isOpen() {
        return open;
    }

    /** No message is shown after this, except one whose consumer is about to be called. */
    void close() {
        open = false;
    }

    /** Calls the consumer for a message and the run that it starts, and returns how often. The caller has the turn. */
    int present(
            FeedSink<T> sink,
            TypeCheck<T> typeCheck,
            Incoming message,
            Consumer<? super Sample<T>> consumer,
            int limit,
            Predicate<Consumer<? super Sample<T>>> mayGoOn) {
        ClockTracker clocks = sink.feed().clocks();
        int count = 0;
        Consumer<? super Sample<T>> timed = Trace.timed(subscription.topic(), consumer);
        sample.begin(typeCheck, sink.layer(), message);
        try {
            while (decode(sink, typeCheck, message) && open) {
                timed.accept(sample);
                sample.end();
                if (++count == limit
                        || !mayGoOn.test(consumer)
                        || !message.advance()
                        || !clocks.admitAlone(message.clock())) {
                    break;
                }
            }
            return count;
        } finally {
            sample.end();
        }
    }

    /** Makes the sample valid, or returns false. */
    private boolean decode(FeedSink<T> sink, TypeCheck<T> typeCheck, Incoming message) {
        for (int attempt = 0; ; attempt++) {
            try {
                Function<MemorySegment, T> reader = open ? typeCheck.reader() : null;
                if (reader == null) {
                    return false;
                }
                MemorySegment payload = message.payload();
                T value = reader.apply(payload);
                if (!message.isIntact()) {
                    // The layer reports why.
                    sink.feed().account().countDrops(1);
                    return false;
                }
                statistics.record(sink.layer(), payload.byteSize(), message.timeMicros());
                sample.show(value);
                fed();
                return true;
            } catch (Throwable failure) {
                if (!mayPass(failure, attempt)) {
                    skip(sink.feed(), failure);
                    return false;
                }
            }
        }
    }

    /** A full heap often passes, and then no message need be lost to it. Pauses if so. */
    boolean mayPass(Throwable failure, int attempt) {
        if (!(failure instanceof OutOfMemoryError) || starved) {
            return false;
        }
        starved = !open || !Daemons.awaitMemory(attempt);
        return !starved;
    }

    void fed() {
        if (starved) {
            starved = false;
        }
    }

    void skip(Feed<T> feed, Throwable failure) {
        feed.account().countDrops(1);
        Mishap.report(subscription.runtime(), "The subscriber of '", subscription.topic(), feed.skipping(), failure);
    }

    void reportCallbackFailure(Throwable failure) {
        try {
            subscription
                    .runtime()
                    .report(new EcalException(
                            "The callback of topic '" + subscription.topic() + "' threw "
                                    + failure.getClass().getName(),
                            failure));
        } catch (OutOfMemoryError _) {
            // The next message matters more than the report.
        }
    }
}
