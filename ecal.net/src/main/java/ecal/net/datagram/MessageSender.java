package ecal.net.datagram;

import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Patience;
import ecal.net.socket.Connection;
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
import java.util.function.BooleanSupplier;

/** Sends messages to one port of all nodes in reach, in as many datagrams as they need. Not thread-safe. */
public final class MessageSender implements AutoCloseable {

    private static final long FULL_BUFFER_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final InetSocketAddress destination;
    private final DatagramChannel channel;
    private final ByteBuffer datagram;
    private final MemorySegment datagramMemory;

    // The message that is under way: its id, and its next datagram, where -1 is the announcement.
    private int id;
    private int next = -1;

    /** Decides when each datagram of a message may leave. */
    @FunctionalInterface
    public interface Pace {
        Pace UNLIMITED = _ -> true;

        /** Whether a datagram of this size may leave now. It then does, unless the socket is full. */
        boolean admit(int bytes);
    }

    /** Opens a socket, or throws an {@link EcalException} if no route leads to the other nodes. */
    public MessageSender(Configuration configuration, int port) {
        this(configuration, port, configuration.udp().sendBuffer());
    }

    /** The same with another size of the socket's buffer. */
    public MessageSender(Configuration configuration, int port, int sendBuffer) {
        UdpOptions udp = configuration.udp();
        Reach reach = Reach.of(configuration);
        destination = new InetSocketAddress(reach.group(), port);
        datagram = ByteBuffer.allocateDirect(udp.fitsMtu() ? reach.largestPacket() : udp.maxDatagramSize())
                .order(ByteOrder.LITTLE_ENDIAN);
        datagramMemory = MemorySegment.ofBuffer(datagram);
        channel = open(reach, sendBuffer);
        try {
            // Connecting looks the route up and sends nothing. Staying connected would pin the source address.
            channel.connect(destination).disconnect();
        } catch (IOException e) {
            close();
            throw Reach.noRoute("send UDP messages to port " + port + " of", reach.group(), e);
        }
    }

    /** Sends a message as {@link #trySend} does, and waits up to a second in all for a socket that is full. */
    public void send(ByteBuffer head, MemorySegment tail, Pace pace) {
        abandon();
        insist(() -> trySend(head, tail, pace));
    }

    /** Sends one datagram without eCAL's header, and waits likewise. */
    public void sendUnframed(byte[] content) {
        insist(() -> emit(ByteBuffer.wrap(content)));
    }

    private void insist(BooleanSupplier attempt) {
        Patience patience = new Patience(channel::isOpen, () -> {}).allow(FULL_BUFFER_PATIENCE_NANOS);
        while (!attempt.getAsBoolean()) {
            if (!patience.pause()) {
                throw failure(new IOException("the network interface has not taken the message within a second"));
            }
        }
    }

    /**
     * Sends the remaining bytes of the head, which must start with a name, and then the tail as one message. Never blocks.
     *
     * @return false if some datagrams have to wait; a call with the same bytes goes on with them
     */
    public boolean trySend(ByteBuffer head, MemorySegment tail, Pace pace) {
        int length = Math.toIntExact(head.remaining() + tail.byteSize());
        int room = datagram.capacity() - Framing.HEADER_SIZE;
        if (length <= room) {
            Framing.putHeader(datagram.clear(), Framing.WHOLE, -1, 1, length);
            return transmit(head, tail, 0, length, pace);
        }
        int count = Math.ceilDiv(length, room);
        if (next < 0) {
            id = ThreadLocalRandom.current().nextInt();
            Framing.putHeader(datagram.clear(), Framing.ANNOUNCEMENT, id, count, length);
            if (!transmit(head, tail, 0, 0, pace)) {
                return false;
            }
            next = 0;
        }
        for (; next < count; next++) {
            int part = Math.min(room, length - next * room);
            Framing.putHeader(datagram.clear(), Framing.FRAGMENT, id, next, part);
            if (!transmit(head, tail, next * room, part, pace)) {
                return false;
            }
        }
        abandon();
        return true;
    }

    /** Makes the next call start a new message. */
    public void abandon() {
        next = -1;
    }

    @Override
    public void close() {
        Connection.release(channel);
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
            Connection.release(opened);
            throw new EcalException("Cannot open a UDP socket: " + e.getMessage(), e);
        }
    }

    /** Completes the datagram with a part of the message. */
    private boolean transmit(ByteBuffer head, MemorySegment tail, int from, int length, Pace pace) {
        if (!pace.admit(Framing.HEADER_SIZE + length)) {
            return false;
        }
        int fromHead = Math.clamp((long) head.remaining() - from, 0, length);
        if (fromHead > 0) {
            datagram.put(Framing.HEADER_SIZE, head, head.position() + from, fromHead);
        }
        MemorySegment.copy(
                tail,
                Math.max(0, from - head.remaining()),
                datagramMemory,
                Framing.HEADER_SIZE + (long) fromHead,
                length - (long) fromHead);
        return emit(datagram.limit(Framing.HEADER_SIZE + length).position(0));
    }

    private boolean emit(ByteBuffer bytes) {
        try {
            return channel.send(bytes, destination) > 0;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private EcalException failure(IOException cause) {
        return new EcalException(
                "Cannot send to " + destination.getHostString() + " port " + destination.getPort() + ": "
                        + cause.getMessage(),
                cause);
    }
}
