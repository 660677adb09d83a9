package ecal.shm;

import ecal.api.config.RegistrationTransport;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.Transport;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFileLayer;
import ecal.shm.memfile.ReaderGroups;
import ecal.shm.registration.ShmRegistrations;
import ecal.shm.ring.RingLayer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Shared memory for one node. */
final class ShmTransport implements Transport {
    private static final long LONGEST_RENEWAL_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    private static final int SPARE_DESCRIPTORS = 200;
    private static final long SPARE_BYTES = 8 << 20;

    private final Rehearsal rehearsal = new Rehearsal();
    private final NodeContext node;
    private final ShmRuntime runtime;
    private final long earlierShutdownRequests;
    private final List<PayloadLayer> layers;
    private final long renewalNanos;
    private long nextRenewal = System.nanoTime();
    private boolean renewalFails;

    ShmTransport(NodeContext node) {
        this.node = node;
        int mode = node.configuration().shmFileMode();
        runtime = ShmRuntime.acquire(node.processId(), mode);
        renewalNanos = Math.min(node.configuration().registration().refresh().toNanos() / 2, LONGEST_RENEWAL_NANOS);
        earlierShutdownRequests = runtime.shutdownEvent().requests();
        layers = List.of(
                new RingLayer(node, runtime.owner(), runtime.ringReaders()),
                new MemoryFileLayer(node, runtime.owner()));
    }

    @Override
    public boolean carries(RegistrationTransport way) {
        return way == RegistrationTransport.SHM;
    }

    @Override
    public Optional<RegistrationCarrier> openRegistrations(RegistrationCarrier.Receiver receiver) {
        return Optional.of(new ShmRegistrations(node, receiver));
    }

    @Override
    public List<PayloadLayer> layers() {
        return layers;
    }

    @Override
    public Optional<IntPredicate> shutdownRequester() {
        return Optional.of(ShutdownEvent::request);
    }

    @Override
    public boolean isShutdownRequested() {
        return runtime.shutdownEvent().requests() > earlierShutdownRequests;
    }

    @Override
    public boolean hasResourcesToSpare() {
        try (Stream<String> limits = Files.lines(Path.of("/proc/self/limits"));
                Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
            long most = limits.filter(line -> line.startsWith("Max open files"))
                    .mapToLong(line -> Long.parseLong(line.split(" +", -1)[3]))
                    .sum();
            return most - open.count() > SPARE_DESCRIPTORS && !ShmFile.wouldCrowd(SPARE_BYTES);
        } catch (IOException _) {
            return false;
        }
    }

    @Override
    public void rehearse(Layer layer) {
        rehearsal.run(layer);
    }

    @Override
    public void tidy() {
        long now = System.nanoTime();
        if (now - nextRenewal < 0) {
            return;
        }
        nextRenewal = now + renewalNanos;
        try {
            runtime.renewFiles();
            renewalFails = false;
        } catch (EcalException e) {
            if (!renewalFails) {
                node.report(new EcalException(
                        "This process's files were removed from shared memory, and new peers cannot use that until they are made again: "
                                + e.getMessage()));
            }
            renewalFails = true;
        }
    }

    @Override
    public void close() {
        ReaderGroups.awaitDepartures();
        runtime.ringReaders().awaitDepartures();
        runtime.release();
    }
}
