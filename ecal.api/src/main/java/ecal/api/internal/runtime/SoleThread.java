package ecal.api.internal.runtime;

import org.jspecify.annotations.Nullable;

/** The one thread that may use a single-threaded endpoint: the first to try, until it ends. */
public final class SoleThread {
    private final String action;
    /** A thread only ever finds itself here if it has stored itself, so reading needs no ordering. */
    private @Nullable Thread owner;

    public SoleThread(String action) {
        this.action = action;
    }

    /** Throws if the endpoint belongs to another thread. */
    public void check() {
        if (!isCurrent()) {
            claim();
        }
    }

    @SuppressWarnings("ReferenceEquality")
    public boolean isCurrent() {
        return owner == Thread.currentThread();
    }

    private synchronized void claim() {
        if (owner != null && owner.isAlive()) {
            throw new IllegalStateException("Cannot " + action + ": it is single-threaded, and belongs to " + owner
                    + "; use that thread, or turn singleThreaded off");
        }
        owner = Thread.currentThread();
    }
}
