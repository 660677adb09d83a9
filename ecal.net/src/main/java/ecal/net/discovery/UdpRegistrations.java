package ecal.net.discovery;

import ecal.api.config.CommunicationMode;
import ecal.api.config.RegistrationOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.net.datagram.Framing;
import ecal.net.datagram.MessageReceiver;
import ecal.net.datagram.MessageSender;
import ecal.net.datagram.OwnAddresses;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Sends each registration as one message to all nodes in reach, and receives theirs. */
public final class UdpRegistrations implements RegistrationCarrier {
    private static final byte[] MESSAGE_NAME = Framing.encodeName("reg_sample");
    /** A round of many entities, or one large descriptor, would overflow the peers' socket buffers, which are often capped at 208 KiB. */
    private static final int BURST_BYTES = 64 * 1024;
    /** What the kernel charges a socket buffer for a datagram, besides its content. */
    private static final int DATAGRAM_OVERHEAD = 768;

    private static final long BURST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final NodeContext node;
    private final MessageSender sender;
    private final MessageReceiver socket;
    private int burst;
    private boolean failing;

    public UdpRegistrations(NodeContext node, Receiver receiver) {
        this.node = node;
        RegistrationOptions options = node.configuration().registration();
        int port = node.configuration().mode() == CommunicationMode.LOCAL ? options.localPort() : options.networkPort();
        sender = new MessageSender(node.configuration(), port);
        try {
            // eCAL 5 puts the topic's name where eCAL 6 has a constant, so the name means nothing here.
            socket = new MessageReceiver(
                    node,
                    "registration",
                    port,
                    node.configuration().peers().tls().isPresent() ? new OwnAddresses() : _ -> true,
                    (_, body, source) -> receiver.receive(body, source));
        } catch (EcalException e) {
            sender.close();
            throw e;
        }
    }

    @Override
    public void send(List<byte[]> samples) {
        burst = 0;
        try {
            for (byte[] sample : samples) {
                sender.send(ByteBuffer.wrap(MESSAGE_NAME), MemorySegment.ofArray(sample), this::pace);
            }
            failing = false;
        } catch (EcalException e) {
            if (!failing) {
                node.report(e);
            }
            failing = true;
        }
    }

    @Override
    public void close() {
        socket.close();
        sender.close();
    }

    private boolean pace(int bytes) {
        if (burst > BURST_BYTES) {
            // Announcing unparks this thread, which must not cut the pause short.
            for (long end = System.nanoTime() + BURST_PAUSE_NANOS; end - System.nanoTime() > 0; ) {
                LockSupport.parkNanos(end - System.nanoTime());
            }
            burst = 0;
        }
        burst += bytes + DATAGRAM_OVERHEAD;
        return true;
    }
}
