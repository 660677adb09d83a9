package ecal.net.datagram;

import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Sends messages to one port of all nodes in reach, in as many datagrams as they need. Not thread-safe. */
public final class MessageSender implements AutoCloseable {
    private static final long FULL_BUFFER_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(50);
    private static final long FULL_BUFFER_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final InetSocketAddress destination;
    private final DatagramChannel channel;
    private final ByteBuffer datagram;
    private final MemorySegment datagramMemory;
    private long tailSent;

    /** Decides when each datagram of a message may leave. */
    @FunctionalInterface
    public interface Pace {
        Pace UNLIMITED = _ -> true;

        /** Waits until a datagram of this size is due, or returns false to abandon the message. */
        boolean admit(int bytes);
    }

    /** Opens a socket, or throws an {@link EcalException} if no route leads to the other nodes. */
    public MessageSender(Configuration configuration, int port) {
        UdpOptions udp = configuration.udp();
        Reach reach = Reach.of(configuration);
        destination = new InetSocketAddress(reach.group(), port);
        datagram = ByteBuffer.allocateDirect(udp.maxDatagramSize()).order(ByteOrder.LITTLE_ENDIAN);
        datagramMemory = MemorySegment.ofBuffer(datagram);
        channel = open(reach, udp.sendBuffer());
        try {
            // Connecting looks the route up and sends nothing. Staying connected would pin the source address.
            channel.connect(destination).disconnect();
        } catch (IOException e) {
            close();
            throw Reach.noRoute("send UDP messages to port " + port + " of", reach.group(), e);
        }
    }

    /** Sends the remaining bytes of the head, which must start with a name, and then the tail as one message. */
    public void send(ByteBuffer head, MemorySegment tail, Pace pace) {
        int length = Math.toIntExact(head.remaining() + tail.byteSize());
        int room = datagram.capacity() - Framing.HEADER_SIZE;
        tailSent = 0;
        if (length <= room) {
            Framing.putHeader(datagram.clear(), Framing.WHOLE, -1, 1, length);
            fill(head, tail);
            transmit(pace);
            return;
        }
        int id = ThreadLocalRandom.current().nextInt();
        int count = Math.ceilDiv(length, room);
        Framing.putHeader(datagram.clear(), Framing.ANNOUNCEMENT, id, count, length);
        boolean admitted = transmit(pace);
        for (int index = 0; index < count && admitted; index++) {
            Framing.putHeader(datagram.clear(), Framing.FRAGMENT, id, index, Math.min(room, length - index * room));
            fill(head, tail);
            admitted = transmit(pace);
        }
    }

    @Override
    public void close() {
        Sockets.close(channel);
    }

    private static DatagramChannel open(Reach reach, int sendBuffer) {
        DatagramChannel opened = null;
        try {
            opened = DatagramChannel.open(StandardProtocolFamily.INET);
            // A blocking channel would close for good when a sending thread is interrupted.
            opened.configureBlocking(false);
            if (sendBuffer > 0) {
                opened.setOption(StandardSocketOptions.SO_SNDBUF, sendBuffer);
            }
            return opened.setOption(StandardSocketOptions.SO_BROADCAST, true)
                    .setOption(StandardSocketOptions.IP_MULTICAST_TTL, reach.ttl())
                    .setOption(StandardSocketOptions.IP_MULTICAST_LOOP, reach.loopback());
        } catch (IOException e) {
            Sockets.close(opened);
            throw new EcalException("Cannot open a UDP socket: " + e.getMessage(), e);
        }
    }

    private void fill(ByteBuffer head, MemorySegment tail) {
        int at = datagram.position();
        int fromHead = Math.min(head.remaining(), datagram.remaining());
        datagram.put(at, head, head.position(), fromHead);
        head.position(head.position() + fromHead);
        int fromTail = (int) Math.min(tail.byteSize() - tailSent, datagram.remaining() - fromHead);
        MemorySegment.copy(tail, tailSent, datagramMemory, at + (long) fromHead, fromTail);
        tailSent += fromTail;
        datagram.position(at + fromHead + fromTail);
    }

    private boolean transmit(Pace pace) {
        if (!pace.admit(datagram.flip().remaining())) {
            return false;
        }
        try {
            if (channel.send(datagram, destination) == 0) {
                retryWhileFull();
            }
            return true;
        } catch (IOException e) {
            throw new EcalException(
                    "Cannot send to " + destination.getHostString() + " port " + destination.getPort() + ": "
                            + e.getMessage(),
                    e);
        }
    }

    private void retryWhileFull() throws IOException {
        long start = System.nanoTime();
        do {
            if (System.nanoTime() - start > FULL_BUFFER_PATIENCE_NANOS) {
                throw new IOException("the network interface has taken nothing for a second");
            }
            LockSupport.parkNanos(FULL_BUFFER_PAUSE_NANOS);
        } while (channel.send(datagram, destination) == 0);
    }
}
