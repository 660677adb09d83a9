package ecal.shm.registration;

import ecal.api.config.RegistrationOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.WireWriter;
import ecal.shm.file.StaleFiles;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Carries the registrations of one node through shared memory. */
public final class ShmRegistrations implements RegistrationCarrier {
    /** Bounds the delay for native peers, which wake nobody. */
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long SWEEP_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long STOP_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long STOP_STEP_NANOS = TimeUnit.MICROSECONDS.toNanos(200);

    private final NodeContext node;
    private final ListNames names;
    private final ChangeQueue queue;
    private final PeerLists peers;
    private final long lastWordNanos;
    private final Thread reader;
    private volatile @Nullable OwnList own;
    private volatile boolean closed;

    /** For the reader alone. */
    private long seen = System.nanoTime();

    /**
     * Joins the queue and starts to read it.
     *
     * @throws EcalException if the queue cannot be opened, or has another size or version
     */
    public ShmRegistrations(NodeContext node, Receiver receiver) {
        this.node = node;
        RegistrationOptions options = node.configuration().registration();
        names = new ListNames(options.shmQueueName());
        lastWordNanos = RegistrationCarrier.lastWordTime(options).toNanos();
        try {
            queue = ChangeQueue.open(
                    names.domain(), options.shmQueueSize(), node.configuration().shmFileMode(), node.processId());
        } catch (EcalException e) {
            throw new EcalException("Cannot register over shared memory: " + e.getMessage(), e);
        }
        peers = new PeerLists(node, names, receiver);
        reporting(this::removeAbandonedLists);
        reader = Thread.ofPlatform().daemon().name("ecal-shm-registrations").unstarted(this::read);
        reader.start();
    }

    @Override
    public boolean replacesEarlierSends() {
        return true;
    }

    @Override
    public void send(List<byte[]> samples) {
        WireWriter list = new WireWriter();
        samples.forEach(sample -> list.bytes(PeerLists.SAMPLE_FIELD, sample));
        reporting(() -> publish(list.toBytes()));
    }

    /**
     * Native readers skip a list that is marked as removed, and lose a whole poll over one that is missing. So with them
     * about, the last list stays, and another Java node removes it once they have had time to read it.
     */
    @Override
    public void close() {
        closed = true;
        OwnList last = own;
        if (last != null) {
            last.close();
            if (!names.hasNativeList()) {
                reporting(() -> remove(last.id()));
            }
        }
        long deadline = System.nanoTime() + STOP_NANOS;
        while (reader.isAlive() && System.nanoTime() - deadline < 0) {
            queue.wakeReaders();
            LockSupport.parkNanos(STOP_STEP_NANOS);
        }
        queue.close();
    }

    private void publish(byte[] content) {
        OwnList present = own;
        if (present != null && present.write(content)) {
            queue.push(present.id(), ChangeQueue.UPDATED);
            return;
        }
        OwnList next = OwnList.create(names, content, node.configuration().shmFileMode());
        own = next;
        if (present != null) {
            try (present) {
                remove(present.id());
            }
        }
        queue.push(next.id(), ChangeQueue.CREATED);
        queue.push(next.id(), ChangeQueue.UPDATED);
    }

    private void remove(long list) {
        try {
            queue.push(list, ChangeQueue.REMOVED);
        } finally {
            names.unlink(list);
        }
    }

    private void read() {
        try (peers) {
            long nextSweep = System.nanoTime() + SWEEP_NANOS;
            while (!closed) {
                if (!reporting(this::followQueue)) {
                    LockSupport.parkNanos(POLL_NANOS);
                }
                long now = System.nanoTime();
                if (now - nextSweep >= 0) {
                    nextSweep = now + SWEEP_NANOS;
                    peers.unmapSilent(now);
                    reporting(this::removeAbandonedLists);
                }
            }
        }
    }

    private void followQueue() {
        if (queue.awaitChange(seen, POLL_NANOS) && !closed) {
            ChangeQueue.Changes changes = queue.after(seen);
            seen = changes.newestTime();
            OwnList list = own;
            peers.follow(changes.entries(), list == null ? 0 : list.id());
        }
    }

    private void removeAbandonedLists() {
        for (long list : names.claimed()) {
            if (StaleFiles.isAbandoned(names.claim(list)) && !isAwaitedByNative(list)) {
                remove(list);
            }
        }
    }

    private boolean isAwaitedByNative(long list) {
        return names.hasNativeList()
                && queue.after(System.nanoTime() - lastWordNanos).entries().stream()
                        .anyMatch(change -> change.list() == list && change.kind() == ChangeQueue.UPDATED);
    }

    /** Returns whether the step succeeded. */
    private boolean reporting(Runnable step) {
        try {
            step.run();
            return true;
        } catch (RuntimeException | InternalError e) {
            node.report(new EcalException("Registration over shared memory is disturbed: " + e.getMessage(), e));
            return false;
        }
    }
}
