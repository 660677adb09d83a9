package ecal.api.internal.runtime;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The threads that wait for a time, and must hear when the node stops. */
public final class Sleepers {
    private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

    /** Parks unless there is a reason not to, and may return early. Whoever gives a reason calls {@link #wakeAll()}. */
    public void sleep(BooleanSupplier reason) {
        threads.add(Thread.currentThread());
        try {
            if (!reason.getAsBoolean()) {
                LockSupport.park();
            }
        } finally {
            threads.remove(Thread.currentThread());
        }
    }

    public void wakeAll() {
        threads.forEach(LockSupport::unpark);
    }
}
