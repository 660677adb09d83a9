package ecal.api.internal.runtime;

import ecal.api.time.SimulatedClock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** A simulated clock, which can also run by itself at a speed. */
public final class SteppedClock implements SimulatedClock {
    final List<Alarms> users = new CopyOnWriteArrayList<>();
    private final @Nullable Lockstep lockstep;
    private final Turn advancing = new Turn();
    private volatile Course course;
    private volatile boolean stepping = true;

    /** It shows {@code time} at {@code anchor} on the monotonic clock, and never less than {@code floor}. */
    private record Course(Instant time, long anchor, double speed, Instant floor) {
        Course(Instant time) {
            this(time, 0, 0, time);
        }
    }

    public SteppedClock(Instant start, @Nullable Lockstep lockstep) {
        this.lockstep = lockstep;
        course = new Course(Objects.requireNonNull(start, "start"));
    }

    @Override
    public Instant instant() {
        Course now = course;
        Instant time =
                now.speed == 0 ? now.time : now.time.plusNanos((long) ((System.nanoTime() - now.anchor) * now.speed));
        return time.isBefore(now.floor) ? now.floor : time;
    }

    @Override
    public boolean advanceTo(Instant time) {
        if (SoleTurn.ACTOR.isBound() || Lockstep.isInside()) {
            throw new IllegalStateException(
                    "Cannot advance a clock from a timer or a lockstep callback, for which it would wait; use another thread");
        }
        if (!advancing.enter(Long.MAX_VALUE)) {
            return false;
        }
        try {
            stepping = true;
            course = new Course(instant());
            while (ringNextUpTo(time)) {
                /* Each round is one alarm. */
            }
            if (Thread.currentThread().isInterrupted()) {
                return false;
            }
            course = time.isAfter(course.time) ? new Course(time) : course;
            return true;
        } finally {
            advancing.release();
        }
    }

    @Override
    public void jumpTo(Instant time) {
        follow(new Course(Objects.requireNonNull(time, "time")));
    }

    /** Lets it run, but stands at {@code floor} until it has caught up with that. */
    public void run(Instant time, long anchor, double speed, Instant floor) {
        stepping = false;
        follow(new Course(time, anchor, speed, floor));
    }

    /** Whether it is moved by a thread that waits for timers. */
    public boolean isStepping() {
        return stepping;
    }

    double speed() {
        return course.speed;
    }

    boolean isInLockstep() {
        return lockstep != null;
    }

    /** A jump back counts as no time only if the users have read both of its ends. */
    private void follow(Course next) {
        users.forEach(Alarms::now);
        course = next;
        users.forEach(Alarms::clockChanged);
    }

    private boolean ringNextUpTo(Instant end) {
        if (lockstep != null) {
            lockstep.run(Long.MAX_VALUE);
        }
        Alarms.Next first = null;
        for (Alarms user : users) {
            Alarms.Next next = user.awaitNext();
            if (next != null
                    && (first == null
                            || next.nanos() < first.nanos()
                            || (next.nanos() == first.nanos() && next.rank() < first.rank()))) {
                first = next;
            }
        }
        if (first == null || Thread.currentThread().isInterrupted()) {
            return false;
        }
        if (first.nanos() > 0) {
            // Nodes read whole microseconds.
            Instant due = course.time
                    .truncatedTo(ChronoUnit.MICROS)
                    .plus(Math.ceilDiv(first.nanos(), 1000), ChronoUnit.MICROS);
            if (due.isAfter(end)) {
                return false;
            }
            course = new Course(due);
        }
        boolean _ = first.queue().ringFirst();
        return true;
    }
}
