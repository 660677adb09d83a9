package ecal.api.internal.dispatch;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.dispatch.Synchronizer;
import ecal.api.internal.runtime.Alarms;
import ecal.api.internal.runtime.Waiting;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A synchronizer. No match can be earlier than the latest of the topics' first messages, so each topic offers its message that is
 * nearest to that. If those are too far apart, the earliest can never match, and goes.
 */
final class Matcher extends Alarms.Alarm implements Synchronizer, Handle {
    /** A nearer message is due within two tolerances, and is given so many. */
    private static final int TOLERANCES_TO_WAIT = 4;

    private final NodeDispatcher dispatcher;
    private final long tolerance;
    private final List<Waitlist<?>> inputs = new ArrayList<>();
    private @Nullable Runnable callback;
    private boolean closed;

    /** When the match that is being held back goes out all the same, on the alarms' clock; or -1. */
    private long heldUntil = -1;

    Matcher(NodeDispatcher dispatcher, Duration tolerance) {
        if (tolerance.isNegative()) {
            throw new IllegalArgumentException("A tolerance must not be negative, but is " + tolerance);
        }
        this.dispatcher = dispatcher;
        this.tolerance = TimeUnit.NANOSECONDS.toMicros(Waiting.nanos(tolerance));
    }

    /** Saturates, as stamps come from peers. */
    static long distance(long later, long earlier) {
        return later - earlier < 0 ? Long.MAX_VALUE : later - earlier;
    }

    @Override
    public synchronized <T> Input<T> add(Subscriber<T> subscriber, ToLongFunction<? super Sample<T>> stampMicros) {
        if (callback != null) {
            throw new IllegalStateException(
                    "Cannot add the " + subscriber + " to a synchronizer that has started; call onMatch last");
        }
        if (inputs.stream().anyMatch(input -> input.subscriber.equals(subscriber))) {
            throw new IllegalArgumentException("The " + subscriber + " is in this synchronizer already");
        }
        Waitlist<T> input = new Waitlist<>(
                Objects.requireNonNull(subscriber, "subscriber"),
                Objects.requireNonNull(stampMicros, "stampMicros"),
                dispatcher.runtime.workers());
        inputs.add(input);
        return input;
    }

    @Override
    public void onMatch(Runnable newCallback) {
        synchronized (this) {
            if (callback != null || inputs.size() < 2) {
                throw new IllegalStateException("A synchronizer needs two topics or more, and is started once");
            }
            callback = Objects.requireNonNull(newCallback, "callback");
        }
        dispatcher.keep(this, this::closeIfOver);
        inputs.forEach(this::subscribe);
    }

    @Override
    public synchronized void close() {
        closed = true;
        dispatcher.runtime.alarms().cancel(this);
        for (Waitlist<?> input : inputs) {
            while (!input.isEmpty()) {
                input.dropFirst();
            }
        }
    }

    @Override
    protected void ring(long now) {
        Alarms alarms = dispatcher.runtime.alarms();
        alarms.countTask(1);
        dispatcher.runStep(() -> {
            try {
                match();
            } finally {
                alarms.countTask(-1);
            }
        });
    }

    private boolean closeIfOver() {
        boolean over = inputs.stream().noneMatch(input -> input.subscriber.isOpen());
        if (over) {
            close();
        }
        return over;
    }

    private void match() {
        while (showNext()) {
            runCallback();
        }
    }

    /** Returns false once the time for that is up. */
    private boolean holdBack() {
        Alarms alarms = dispatcher.runtime.alarms();
        long now = alarms.now();
        if (heldUntil < 0) {
            heldUntil = now
                    + Waiting.nanos(Duration.of(tolerance, ChronoUnit.MICROS).multipliedBy(TOLERANCES_TO_WAIT));
            alarms.cancel(this);
            alarms.set(this, heldUntil);
        }
        return now < heldUntil;
    }

    private <T> void subscribe(Waitlist<T> input) {
        dispatcher.on(input.subscriber, sample -> take(input, sample));
    }

    private <T> void take(Waitlist<T> input, Sample<T> sample) {
        long stamp;
        try {
            stamp = input.stampMicros.applyAsLong(sample);
        } catch (RuntimeException | Error e) {
            input.countUnmatched();
            throw e;
        }
        synchronized (this) {
            input.add(stamp, sample);
        }
        try {
            match();
        } finally {
            synchronized (this) {
                if (closed) {
                    close();
                }
                input.keepNewest();
            }
        }
    }

    private void runCallback() {
        try {
            Objects.requireNonNull(callback).run();
        } catch (Throwable e) {
            dispatcher.runtime.report(new EcalException("The callback of a synchronizer failed: " + e, e));
        } finally {
            inputs.forEach(Waitlist::endShowing);
        }
    }

    private synchronized boolean showNext() {
        while (!closed && !dispatcher.isClosed()) {
            long pivot = Long.MIN_VALUE;
            for (Waitlist<?> input : inputs) {
                if (input.isEmpty()) {
                    return false;
                }
                pivot = Math.max(pivot, input.firstStamp());
            }
            Waitlist<?> earliest = inputs.getFirst();
            for (Waitlist<?> input : inputs) {
                input.approach(pivot, pivot);
                earliest = input.firstStamp() < earliest.firstStamp() ? input : earliest;
            }
            if (distance(pivot, earliest.firstStamp()) <= tolerance) {
                return showAround(pivot, earliest.firstStamp());
            }
            earliest.dropFirst();
            heldUntil = -1;
        }
        return false;
    }

    /** The first messages are a match. Later ones may make a better, unless waiting for those would cost a message. */
    private boolean showAround(long pivot, long earliest) {
        boolean mayImprove = false;
        boolean pressed = false;
        for (Waitlist<?> input : inputs) {
            mayImprove |= input.mayGetNearer(pivot);
            pressed |= input.isOverfull();
        }
        if (mayImprove && !pressed && holdBack()) {
            return false;
        }
        heldUntil = -1;

        for (Waitlist<?> input : inputs) {
            input.approach(pivot, inputs.size() == 2 ? Long.MAX_VALUE : earliest + tolerance);
            input.showFirst();
        }
        return true;
    }
}
