package ecal.api.internal.subscribe;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Times a subscriber's registrations for native publishers. One of those sets up its layer at the first, and starts to send at the
 * second. So the second waits until we have attached, which keeps the first messages from being missed. The registry lock guards it.
 */
final class NativeGreeting {
    /** For a publisher that never offers what we can attach to. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    /** By the number of each new publisher that we have not attached to, when it appeared. */
    private final Map<Long, Long> awaited = new HashMap<>();

    private boolean firstIsDue;
    private boolean twoAreDue;

    void met(long publisher, boolean attached) {
        if (attached) {
            twoAreDue = true;
        } else {
            awaited.put(publisher, System.nanoTime());
            firstIsDue = true;
        }
    }

    /** Returns whether the subscriber is to be announced now. */
    boolean attached(long publisher) {
        return awaited.remove(publisher) != null && release();
    }

    /** Returns whether the subscriber is to be announced now. */
    boolean expire(long now) {
        return awaited.values().removeIf(since -> now - since > PATIENCE_NANOS) && release();
    }

    boolean isWaiting() {
        return !awaited.isEmpty();
    }

    /** A stream of new publishers holds nothing back for long, since each brings a registration with it. */
    int takeCopies() {
        int copies = awaited.isEmpty() ? twoAreDue ? 2 : 1 : firstIsDue ? 1 : 0;
        firstIsDue = false;
        twoAreDue &= !awaited.isEmpty();
        return copies;
    }

    private boolean release() {
        twoAreDue = true;
        return awaited.isEmpty();
    }
}
