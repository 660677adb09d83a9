package ecal.api.internal.runtime;

/** Lets one thread run a task on behalf of another, which waits for it meanwhile. */
public final class Proxy {
    private static final ScopedValue<Thread> PRINCIPAL = ScopedValue.newInstance();

    private Proxy() {}

    public static Runnable forThisThread(Runnable task) {
        ScopedValue.Carrier bound = ScopedValue.where(PRINCIPAL, Thread.currentThread());
        ScopedValue.Carrier all = Lockstep.isInside() ? bound.where(Lockstep.INSIDE, true) : bound;
        return () -> all.run(task);
    }

    /** The thread that waits for this one, or else this one. */
    public static Thread principal() {
        return PRINCIPAL.orElse(Thread.currentThread());
    }
}
