package ecal.shm;

import ecal.api.config.RegistrationTransport;
import ecal.api.core.EcalException;
import ecal.api.spi.Bell;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.Transport;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFileLayer;
import ecal.shm.memfile.ReaderGroups;
import ecal.shm.posix.KernelClock;
import ecal.shm.posix.Scheduler;
import ecal.shm.registration.ShmRegistrations;
import ecal.shm.ring.Knocks;
import ecal.shm.ring.RingLayer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Shared memory for one node. */
final class ShmTransport implements Transport {

    private static final int SPARE_DESCRIPTORS = 200;
    private static final long SPARE_BYTES = 8 << 20;

    private final NodeContext node;
    private final ShmRuntime runtime;
    private final long earlierShutdownRequests;
    private final List<PayloadLayer> layers;
    private final Knocks knocks = new Knocks();
    private final List<KernelClock> clocks = new ArrayList<>();
    private boolean renewalFails;

    ShmTransport(NodeContext node) {
        this.node = node;
        int mode = node.configuration().shmFileMode();
        runtime = ShmRuntime.acquire(node.processId(), mode);

        earlierShutdownRequests = runtime.shutdownEvent.requests();
        layers = List.of(
                new RingLayer(node, runtime.owner, runtime.ringReaders, knocks),
                new MemoryFileLayer(node, runtime.owner));
    }

    @Override
    public Optional<RegistrationCarrier> openRegistrations(
            RegistrationTransport way, RegistrationCarrier.Receiver receiver) {
        return way == RegistrationTransport.SHM ? Optional.of(new ShmRegistrations(node, receiver)) : Optional.empty();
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
        return runtime.shutdownEvent.requests() > earlierShutdownRequests;
    }

    @Override
    public boolean hasResourcesToSpare() {
        try (Stream<String> limits = Files.lines(Path.of("/proc/self/limits"));
                Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
            long most = limits.filter(line -> line.startsWith("Max open files"))
                    .mapToLong(line -> Long.parseLong(line.split(" +", -1)[3]))
                    .sum();
            return most - open.count() > SPARE_DESCRIPTORS && ShmFile.spareBytes() > SPARE_BYTES;
        } catch (IOException _) {
            return false;
        }
    }

    @Override
    public Optional<Runnable> threadFence() {
        return Scheduler.acceptFences() ? Optional.of(ShmTransport::fenceAllThreads) : Optional.empty();
    }

    @Override
    public Optional<InstantSource> openClock(String name) {
        clocks.add(new KernelClock(name));
        return Optional.of(clocks.getLast());
    }

    @Override
    public Optional<Bell> openBell() {
        return runtime.ringReaders.openBell();
    }

    @Override
    public void tidy() {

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
        clocks.forEach(KernelClock::close);
        knocks.endAll();
        ReaderGroups.awaitDepartures();
        runtime.ringReaders.awaitDepartures();
        runtime.release();
    }

    private static void fenceAllThreads() {
        if (!Scheduler.fenceOthers()) {
            throw new EcalException("The kernel has stopped allowing membarrier, which single-threaded endpoints need");
        }
    }
}
