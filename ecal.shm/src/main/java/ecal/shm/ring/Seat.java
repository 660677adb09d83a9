package ecal.shm.ring;

import ecal.api.spi.Peer;
import ecal.shm.file.Owner;
import java.util.concurrent.TimeUnit;

/** One subscriber's place in a ring, as the publisher sees it. */
final class Seat {
    private static final long LIVENESS_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    final int index;

    /** The cursor at the last scan. */
    long seen;
    /** The last message that the subscriber failed to acknowledge. It is not waited for until it has passed that. */
    long overdue;

    private final ControlFile control;
    private final long pairing;
    private final long token;
    private final WakeFile wakeFile;
    private volatile boolean departed;
    private volatile boolean dead;
    private volatile long nextLivenessCheck = System.nanoTime();

    Seat(ControlFile control, int index, Peer subscriber, long cursor) {
        this.control = control;
        this.index = index;
        pairing = subscriber.pairing();
        token = subscriber.offer().token();
        wakeFile = WakeFile.open(token);
        seen = cursor;
        control.assign(index, pairing, cursor);
    }

    long cursor() {
        return control.cursor(index);
    }

    boolean isAttached() {
        return isIn(ControlFile.ATTACHED);
    }

    /** Whether the publisher may wait for this subscriber. */
    boolean isServed() {
        return !departed && !dead && isAttached();
    }

    /** Discovery has lost the subscriber. It may only be stopped, in the middle of a message, so its pin stays. */
    void depart() {
        departed = true;
        control.changeState(index, pairing, ControlFile.ASSIGNED, ControlFile.LEFT);
    }

    /** Whether the subscriber will never touch the ring again. */
    boolean isVacated() {
        if (departed) {
            checkLiveness();
        }
        return dead || isIn(ControlFile.LEFT);
    }

    /** Asks the kernel, which costs a few system calls and is therefore done at most every few milliseconds. */
    void checkLiveness() {
        long now = System.nanoTime();
        if (now - nextLivenessCheck >= 0) {
            nextLivenessCheck = now + LIVENESS_PERIOD_NANOS;
            if (!Owner.isAlive(token)) {
                dead = true;
            }
        }
    }

    void wake() {
        try {
            wakeFile.ring(control.wakeBit(index));
        } catch (IllegalStateException | InternalError _) {
            // Vacated just now, or its file was cut short: either way nobody is left to wake.
        }
    }

    void close() {
        wakeFile.close();
    }

    private boolean isIn(long state) {
        return control.claimOf(index) == ControlFile.claim(pairing, state);
    }
}
