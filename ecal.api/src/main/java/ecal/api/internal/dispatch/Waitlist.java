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
    private long newest = Long.MIN_VALUE;
    private boolean wasBehind;

    /** The last three times between two messages, whose median one late message does not change. */
    private final long[] gaps = {Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE};

    private int nextGap;

    /** The one that is not a copy yet. */
    private @Nullable Stamped<T> lent;

    private static final class Stamped<T> {
        final long stamp;
        Sample<T> sample;
        long weight;

        Stamped(long stamp, Sample<T> sample) {
            this.stamp = stamp;
            this.sample = sample;
        }
    }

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

    /** Takes a sample that must be {@linkplain #keepNewest kept} before its callback ends. */
    void add(long stamp, Sample<T> sample) {
        // One early stamp is out of order. Two in a row are a new start, as in a loop, and displace the later ones.
        boolean startsOver = stamp < newest && wasBehind;
        wasBehind = stamp < newest && !startsOver;
        Deque<Stamped<T>> later = new ArrayDeque<>(0);
        while (!waiting.isEmpty() && waiting.getLast().stamp > stamp) {
            later.addFirst(waiting.removeLast());
        }
        lent = new Stamped<>(stamp, sample);
        waiting.add(lent);
        later.forEach(startsOver ? this::drop : waiting::add);
        if (stamp > newest && newest != Long.MIN_VALUE) {
            gaps[nextGap] = Matcher.distance(stamp, newest);
            nextGap = (nextGap + 1) % gaps.length;
        }
        newest = wasBehind ? newest : stamp;
    }

    /** Copies what was just added, if that is still waiting. */
    void keepNewest() {
        Stamped<T> entry = lent;
        if (entry == null) {
            return;
        }
        try {
            entry.sample = entry.sample.copy();
        } catch (RuntimeException | Error e) {
            waiting.remove(entry);
            drop(entry);
            throw e;
        }
        lent = null;
        entry.weight = entry.sample.payload().byteSize() + ENTRY_BYTES;
        count(entry.weight);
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
        long usualGap = Math.max(Math.min(gaps[0], gaps[1]), Math.min(Math.max(gaps[0], gaps[1]), gaps[2]));
        return waiting.size() == 1 && firstStamp() < time && usualGap / 2 < Matcher.distance(time, firstStamp());
    }

    void countUnmatched() {
        unmatched.incrementAndGet();
    }

    void dropFirst() {
        drop(waiting.removeFirst());
    }

    void showFirst() {
        Stamped<T> first = waiting.removeFirst();
        release(first);
        matched = first.sample;
    }

    void endShowing() {
        matched = null;
    }

    private void drop(Stamped<T> entry) {
        countUnmatched();
        release(entry);
    }

    private void release(Stamped<T> entry) {
        lent = entry.equals(lent) ? null : lent;
        count(-entry.weight);
    }

    private void count(long weight) {
        bytes += weight;
        Budget.count(weight, workers);
    }
}
