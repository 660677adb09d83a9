package ecal.api.internal.dispatch;

import ecal.api.config.SubscriberOptions;
import ecal.api.dispatch.Synchronizer;
import ecal.api.internal.topic.Budget;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The messages of one topic that wait for a match, by rising stamps. Guarded by its {@link Matcher}. */
final class Waitlist<T> implements Synchronizer.Input<T> {
    /** About what a copy takes beside its payload. */
    private static final int ENTRY_BYTES = 256;

    final Subscriber<T> subscriber;
    final ToLongFunction<? super Sample<T>> stampMicros;
    private final Executor workers;
    private final Deque<Stamped<T>> waiting = new ArrayDeque<>();
    private final AtomicLong unmatched = new AtomicLong();
    private volatile @Nullable Sample<T> matched;
    private long bytes;
    private long lastStamp;
    private boolean hasStamp;

    /** The shortest time between two messages so far, or the greatest long. */
    private long shortestGap = Long.MAX_VALUE;

    /** The weight is 0 until the sample is a copy. */
    private record Stamped<T>(long stamp, Sample<T> sample, long weight) {}

    Waitlist(Subscriber<T> subscriber, ToLongFunction<? super Sample<T>> stampMicros, Executor workers) {
        this.subscriber = subscriber;
        this.stampMicros = stampMicros;
        this.workers = workers;
    }

    @Override
    public Sample<T> sample() {
        Sample<T> sample = matched;
        if (sample == null) {
            throw new IllegalStateException(
                    "A synchronizer's samples are valid only during its callback; keep sample.copy() instead");
        }
        return sample;
    }

    @Override
    public long unmatched() {
        return unmatched.get();
    }

    /** Takes a sample that must be {@linkplain #keepNewest kept} before its callback ends. Stamps that go back, as in a loop, displace the later ones. */
    void add(long stamp, Sample<T> sample) {
        while (!waiting.isEmpty() && waiting.getLast().stamp > stamp) {
            drop(waiting.removeLast());
        }
        if (hasStamp && stamp > lastStamp) {
            shortestGap = Math.min(shortestGap, Matcher.distance(stamp, lastStamp));
        }
        lastStamp = stamp;
        hasStamp = true;
        waiting.add(new Stamped<>(stamp, sample, 0));
    }

    /** Copies what was just added, if that is still waiting. */
    void keepNewest() {
        if (waiting.isEmpty() || waiting.getLast().weight > 0) {
            return;
        }
        Stamped<T> lent = waiting.removeLast();
        try {
            Sample<T> copy = lent.sample.copy();
            waiting.add(new Stamped<>(lent.stamp, copy, copy.payload().byteSize() + ENTRY_BYTES));
        } catch (RuntimeException | Error e) {
            drop(lent);
            throw e;
        }
        count(waiting.getLast().weight);
        while (isOverfull()) {
            dropFirst();
        }
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    boolean isOverfull() {
        SubscriberOptions limits = subscriber.options();
        return waiting.size() > 1
                && (waiting.size() > limits.queueMessages()
                        || bytes > Math.min(limits.queueBytes(), Budget.share(false)));
    }

    long firstStamp() {
        return waiting.getFirst().stamp;
    }

    /** Drops the first messages for as long as the next is nearer to a time, and no later than a limit. */
    void approach(long time, long latest) {
        while (waiting.size() > 1 && firstStamp() < time) {
            Stamped<T> first = waiting.removeFirst();
            if (firstStamp() > time
                    && (firstStamp() > latest
                            || Matcher.distance(firstStamp(), time) >= Matcher.distance(time, first.stamp))) {
                waiting.addFirst(first);
                return;
            }
            drop(first);
        }
    }

    /** Whether a message that has yet to come may be nearer to a time than the first, going by the topic's rate so far. */
    boolean mayGetNearer(long time) {
        return waiting.size() == 1 && firstStamp() < time && shortestGap / 2 < Matcher.distance(time, firstStamp());
    }

    void countUnmatched() {
        unmatched.incrementAndGet();
    }

    void dropFirst() {
        drop(waiting.removeFirst());
    }

    void showFirst() {
        Stamped<T> first = waiting.removeFirst();
        count(-first.weight);
        matched = first.sample;
    }

    void endShowing() {
        matched = null;
    }

    private void drop(Stamped<T> entry) {
        countUnmatched();
        count(-entry.weight);
    }

    private void count(long weight) {
        bytes += weight;
        Budget.count(weight, workers);
    }
}
