package ecal.net.datagram;

import ecal.api.spi.Daemons;
import ecal.api.spi.NodeContext;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Lets a socket's thread run a callback itself, and has the socket read by a new thread if that takes too long. */
final class Standby {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final NodeContext node;
    private final Runnable startReader;
    /** Odd while the socket's thread is away. */
    private final AtomicLong errands = new AtomicLong();

    private final AtomicBoolean present = new AtomicBoolean();
    private volatile @Nullable Thread thread;
    private volatile boolean dozing;
    private volatile boolean dismissed;
    // For the standby's thread.
    private long seen;
    private boolean vacant;

    Standby(NodeContext node, Runnable startReader) {
        this.node = node;
        this.startReader = startReader;
    }

    /** Runs an errand, and returns false if the calling thread was replaced meanwhile. */
    boolean run(Runnable errand) {
        long number = errands.incrementAndGet();
        try {
            try {
                alert();
            } finally {
                errand.run();
            }
        } catch (OutOfMemoryError _) {
            // The subscriber hands what is left to a worker.
        }
        return errands.compareAndSet(number, number + 1);
    }

    boolean isErrandRunning() {
        return (errands.get() & 1) == 1;
    }

    /** The socket is closed. */
    void dismiss() {
        dismissed = true;
        LockSupport.unpark(thread);
    }

    private void alert() {
        if (!present.get() && !present.getAndSet(true)) {
            try {
                thread = Daemons.start("ecal-udp-standby", node, this::watch);
            } catch (OutOfMemoryError _) {
                present.set(false);
            }
        } else if (dozing) {
            dozing = false;
            LockSupport.unpark(thread);
        }
    }

    private boolean watch() {
        if (vacant) {
            startReader.run();
            vacant = false;
        }
        LockSupport.parkNanos(CHECK_NANOS);
        long now = errands.get();
        if (now != seen) {
            seen = now;
            return true;
        }
        if ((now & 1) == 1) {
            vacant = errands.compareAndSet(now, now + 1);
            return true;
        }
        dozing = true;
        if (errands.get() == now && !dismissed) {
            LockSupport.parkNanos(LINGER_NANOS);
        }
        dozing = false;
        if (errands.get() != now) {
            return true;
        }
        present.set(false);
        return errands.get() != now && !present.getAndSet(true);
    }
}
