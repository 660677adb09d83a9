package ecal.shm.registration;

import ecal.api.config.RegistrationOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.WireWriter;
import ecal.shm.file.StaleFiles;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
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

    private static final int MOST_QUEUES = 4;

    private final NodeContext node;
    private final ListNames names;

    /** The first has the name. The others were removed, and are kept for the peers that know no better. */
    private final List<Followed> queues = new CopyOnWriteArrayList<>();

    private final PeerLists peers;
    private final long lastWordNanos;
    private final Thread reader;
    private volatile @Nullable OwnList own;
    private volatile boolean closed;

    /** For the reader alone. */
    private long nextSweep = System.nanoTime() + SWEEP_NANOS;

    /** A queue, and the time up to which the reader has followed it. */
    private static final class Followed {
        final ChangeQueue queue;
        long seen = System.nanoTime();

        Followed(ChangeQueue queue) {
            this.queue = queue;
        }
    }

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
            queues.add(openQueue());
        } catch (EcalException e) {
            throw new EcalException("Cannot register over shared memory: " + e.getMessage(), e);
        }
        peers = new PeerLists(node, names, receiver);
        reporting(this::removeAbandonedLists);
        reader = Thread.ofPlatform().daemon().name("ecal-shm-registrations").unstarted(() -> {
            try (peers) {
                Daemons.repeat(node, this::read);
            }
        });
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
            queue().wakeReaders();
            LockSupport.parkNanos(STOP_STEP_NANOS);
        }
        queues.forEach(each -> each.queue.close());
    }

    private void publish(byte[] content) {
        OwnList present = own;
        if (present != null && names.exists(present.id()) && present.write(content)) {
            push(present.id(), ChangeQueue.UPDATED);
            return;
        }
        OwnList next = OwnList.create(names, content, node.configuration());
        own = next;
        if (present != null) {
            try (present) {
                remove(present.id());
            }
        }
        push(next.id(), ChangeQueue.CREATED);
        push(next.id(), ChangeQueue.UPDATED);
    }

    private void remove(long list) {
        try {
            push(list, ChangeQueue.REMOVED);
        } finally {
            names.unlink(list);
        }
    }

    private ChangeQueue queue() {
        return queues.getFirst().queue;
    }

    private Followed openQueue() {
        return new Followed(ChangeQueue.open(
                names.domain(),
                node.configuration().registration().shmQueueSize(),
                node.configuration().shmFileMode(),
                node.processId()));
    }

    private void push(long list, int kind) {
        synchronized (queues) {
            queues.forEach(each -> each.queue.push(list, kind));
        }
    }

    private boolean read() {
        if (!reporting(this::followQueues)) {
            LockSupport.parkNanos(POLL_NANOS);
        }
        long now = System.nanoTime();
        if (now - nextSweep >= 0) {
            nextSweep = now + SWEEP_NANOS;
            peers.unmapSilent(now);
            reporting(this::removeAbandonedLists);
        }
        return !closed;
    }

    private void followQueues() {
        long wait = POLL_NANOS;
        for (Followed each : queues) {
            if (each.queue.awaitChange(each.seen, wait) && !closed) {
                ChangeQueue.Changes changes = each.queue.after(each.seen);
                OwnList list = own;
                each.seen = changes.newestTime();
                peers.follow(changes.entries(), list == null ? 0 : list.id());
            }
            wait = 0;
        }
        if (!closed && !queue().hasName()) {
            synchronized (queues) {
                queues.addFirst(openQueue());
                if (queues.size() > MOST_QUEUES) {
                    queues.remove(MOST_QUEUES - 1).queue.close();
                }
            }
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
                && queue().after(System.nanoTime() - lastWordNanos).entries().stream()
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
