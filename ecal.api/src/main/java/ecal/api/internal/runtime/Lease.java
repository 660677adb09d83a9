package ecal.api.internal.runtime;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Lets one thread keep the permit of a {@link Turn} between its turns, and pass with two plain stores. An atomic
 * instruction would wait until the previous message has reached the subscriber's core, which takes longer than a send.
 *
 * <p>The tenant marks itself inside and then looks for a revocation, with no fence between the two. The thread that
 * revokes supplies the fence for both: taking a thread's stack trace stops it at a safepoint, after which its earlier
 * stores are visible and its later loads are fresh.
 */
final class Lease {

    private static final VarHandle INSIDE;

    static {
        try {
            INSIDE = MethodHandles.lookup().findVarHandle(Lease.class, "inside", boolean.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Lease.inside", e);
        }
    }

    private final Thread tenant;
    private final Runnable returnPermit;
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile boolean inside;
    private volatile boolean revoked;

    Lease(Thread tenant, Runnable returnPermit) {
        this.tenant = tenant;
        this.returnPermit = returnPermit;
    }

    /** Returns false if the caller must queue for the permit. */
    @SuppressWarnings("ReferenceEquality")
    boolean tryEnter() {
        if (tenant != Thread.currentThread() || inside) {
            return false;
        }
        INSIDE.setOpaque(this, true);
        if (revoked) {
            leave();
            return false;
        }
        return true;
    }

    void leave() {
        INSIDE.setRelease(this, false);
        if (revoked) {
            end();
        }
    }

    /** The same for a turn that ends on another thread, for which nobody supplies a fence. */
    void leaveFenced() {
        inside = false;
        if (revoked) {
            end();
        }
    }

    /** Has the permit returned now, or else when the tenant leaves. */
    void revoke() {
        if (!ended.get()) {
            revoked = true;
            StackTraceElement[] _ = tenant.getStackTrace();
            if (!inside) {
                end();
            }
        }
    }

    private void end() {
        if (!ended.getAndSet(true)) {
            returnPermit.run();
        }
    }
}
