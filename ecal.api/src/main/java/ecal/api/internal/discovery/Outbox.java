package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What waits to be announced or tidied ahead of its time. Its lock is only ever held for an instant. */
final class Outbox {
    /** Most connections are made within this time; those that take longer are polled at leisure. */
    private static final long HURRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private Batch batch = new Batch();
    private Set<LocalEntity> untidy = new LinkedHashSet<>();
    private boolean newcomer;
    private long hurryUntil = System.nanoTime();
    private volatile @Nullable Thread announcer;

    /**
     * Entities to announce.
     *
     * @param introduced those of the changed that some peer has not heard of yet
     */
    record Batch(Set<LocalEntity> changed, Set<LocalEntity> introduced, List<Registration> withdrawn) {
        Batch() {
            this(new LinkedHashSet<>(), new HashSet<>(), new ArrayList<>());
        }
    }

    void servedBy(Thread thread) {
        announcer = thread;
    }

    synchronized void announce(LocalEntity entity) {
        batch.changed().add(entity);
        wake();
    }

    synchronized void introduce(LocalEntity entity) {
        batch.introduced().add(entity);
        announce(entity);
    }

    synchronized void withdraw(Registration last) {
        batch.withdrawn().add(last);
        wake();
    }

    /** A new process should not have to wait for the next round to see this one. */
    synchronized void welcome() {
        newcomer = true;
        wake();
    }

    synchronized void tidySoon(LocalEntity entity) {
        if (untidy.add(entity)) {
            wake();
        }
    }

    synchronized boolean hasUntidy() {
        return !untidy.isEmpty();
    }

    synchronized Set<LocalEntity> takeUntidy() {
        Set<LocalEntity> taken = untidy;
        untidy = new LinkedHashSet<>();
        return taken;
    }

    synchronized void hurry() {
        hurryUntil = System.nanoTime() + HURRY_NANOS;
        wake();
    }

    synchronized boolean isHurried(long now) {
        return now - hurryUntil < 0;
    }

    synchronized boolean hasNewcomer() {
        return newcomer;
    }

    synchronized void roundStarts() {
        newcomer = false;
    }

    synchronized boolean isEmpty() {
        return batch.changed().isEmpty() && batch.withdrawn().isEmpty();
    }

    synchronized Batch take() {
        Batch taken = batch;
        batch = new Batch();
        return taken;
    }

    void wake() {
        LockSupport.unpark(announcer);
    }
}
