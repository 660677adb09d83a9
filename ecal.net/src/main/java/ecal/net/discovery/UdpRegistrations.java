package ecal.net.discovery;

import ecal.api.config.CommunicationMode;
import ecal.api.config.RegistrationOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.RegistrationCarrier;
import ecal.net.datagram.Framing;
import ecal.net.datagram.MessageReceiver;
import ecal.net.datagram.MessageSender;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Sends each registration as one message to all nodes in reach, and receives theirs. */
public final class UdpRegistrations implements RegistrationCarrier {
    private static final byte[] MESSAGE_NAME = Framing.encodeName("reg_sample");
    /** A round of many entities would overflow the peers' socket buffers, which are often capped at 208 KiB. */
    private static final int BURST_BYTES = 64 * 1024;
    /** What the kernel charges a socket buffer for a datagram, besides its content. */
    private static final int DATAGRAM_OVERHEAD = 768;

    private static final long BURST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final NodeContext node;
    private final MessageSender sender;
    private final MessageReceiver socket;

    public UdpRegistrations(NodeContext node, Receiver receiver) {
        this.node = node;
        RegistrationOptions options = node.configuration().registration();
        int port = node.configuration().mode() == CommunicationMode.LOCAL ? options.localPort() : options.networkPort();
        sender = new MessageSender(node.configuration(), port);
        try {
            // eCAL 5 puts the topic's name where eCAL 6 has a constant, so the name means nothing here.
            socket = new MessageReceiver(
                    node, "registration", port, (_, body, source) -> receiver.receive(body, source));
        } catch (EcalException e) {
            sender.close();
            throw e;
        }
    }

    @Override
    public void send(List<byte[]> samples) {
        int burst = 0;
        try {
            for (byte[] sample : samples) {
                if (burst > BURST_BYTES) {
                    LockSupport.parkNanos(BURST_PAUSE_NANOS);
                    burst = 0;
                }
                sender.send(ByteBuffer.wrap(MESSAGE_NAME), MemorySegment.ofArray(sample), MessageSender.Pace.UNLIMITED);
                burst += sample.length + DATAGRAM_OVERHEAD;
            }
        } catch (EcalException e) {
            node.report(e);
        }
    }

    @Override
    public void close() {
        socket.close();
        sender.close();
    }
}
