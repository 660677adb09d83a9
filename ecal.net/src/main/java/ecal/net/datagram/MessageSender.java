package ecal.net.datagram;

import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.ThreadLocalRandom;

/** Sends messages to one port of all nodes in reach, in as many datagrams as they need. Not thread-safe. */
public final class MessageSender implements AutoCloseable {
    private final InetSocketAddress destination;
    private final DatagramChannel channel;
    private final ByteBuffer datagram;

    public MessageSender(Configuration configuration, int port) {
        UdpOptions udp = configuration.udp();
        destination = new InetSocketAddress(udp.localGroup(), port);
        datagram = ByteBuffer.allocateDirect(udp.maxDatagramSize()).order(ByteOrder.LITTLE_ENDIAN);
        try {
            channel = DatagramChannel.open(StandardProtocolFamily.INET);
            channel.setOption(StandardSocketOptions.SO_BROADCAST, true);
        } catch (IOException e) {
            throw new EcalException("Cannot open a UDP socket: " + e.getMessage(), e);
        }
    }

    /** Sends the remaining bytes of both buffers as one message, which must start with its name. */
    public void send(ByteBuffer head, ByteBuffer tail) {
        int length = head.remaining() + tail.remaining();
        int room = datagram.capacity() - Framing.HEADER_SIZE;
        if (length <= room) {
            transmit(Framing.WHOLE, -1, 1, length, head, tail);
            return;
        }
        int id = ThreadLocalRandom.current().nextInt();
        int count = Math.ceilDiv(length, room);
        transmit(Framing.ANNOUNCEMENT, id, count, length, head, tail);
        for (int index = 0; index < count; index++) {
            transmit(Framing.FRAGMENT, id, index, Math.min(room, head.remaining() + tail.remaining()), head, tail);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException _) {
            // A datagram socket has nothing left to flush.
        }
    }

    private void transmit(int kind, int id, int number, int length, ByteBuffer head, ByteBuffer tail) {
        Framing.putHeader(datagram.clear(), kind, id, number, length);
        if (kind != Framing.ANNOUNCEMENT) {
            fillFrom(head);
            fillFrom(tail);
        }
        try {
            channel.send(datagram.flip(), destination);
        } catch (IOException e) {
            throw new EcalException(
                    "Cannot send to " + destination.getHostString() + " port " + destination.getPort() + ": "
                            + e.getMessage(),
                    e);
        }
    }

    private void fillFrom(ByteBuffer source) {
        int count = Math.min(source.remaining(), datagram.remaining());
        datagram.put(datagram.position(), source, source.position(), count).position(datagram.position() + count);
        source.position(source.position() + count);
    }
}
