package ecal.shm;

import ecal.api.config.RegistrationTransport;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.Transport;
import ecal.shm.memfile.MemoryFileLayer;
import ecal.shm.memfile.ReaderGroups;
import ecal.shm.registration.ShmRegistrations;
import ecal.shm.ring.RingLayer;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Shared memory for one node. */
final class ShmTransport implements Transport {
    private final NodeContext node;
    private final ShmRuntime runtime;
    private final long earlierShutdownRequests;
    private final List<PayloadLayer> layers;

    ShmTransport(NodeContext node) {
        this.node = node;
        int mode = node.configuration().shmFileMode();
        runtime = ShmRuntime.acquire(node.processId(), mode);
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
    public void close() {
        ReaderGroups.awaitDepartures();
        runtime.ringReaders().awaitDepartures();
        runtime.release();
    }
}
