package ecal.net.datagram;

import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A thread that receives the messages on one port, which it shares with all other processes of the host. */
public final class MessageReceiver implements AutoCloseable {
    private final NodeContext node;
    private final String purpose;
    private final Predicate<InetAddress> sources;
    private final Handler handler;
    private final Reassembler reassembler;
    private final Memberships memberships;
    private final CountDownLatch closed = new CountDownLatch(1);

    /** The buffer of the last message, and a second view of it, which is kept so that the next allocates nothing. */
    private ByteBuffer viewed = ByteBuffer.allocate(0);

    private ByteBuffer name = viewed;

    /** Takes complete messages, one at a time, on the receiver's thread, and so must not run user code. */
    @FunctionalInterface
    public interface Handler {
        /** Both buffers are valid during the call, from position to limit; the name has no terminator. */
        void handle(ByteBuffer name, ByteBuffer body, InetAddress source) throws MalformedException;

        /** Takes a datagram that lacks eCAL's header. */
        default void handleUnframed(ByteBuffer datagram) throws MalformedException {}

        /** What the last message has left to do, which may run user code. It is run once the receiver holds no lock. */
        default @Nullable Runnable takeErrand() {
            return null;
        }
    }

    /** Binds the port, joins the node's group and starts receiving; {@code purpose} names the traffic in messages. */
    public MessageReceiver(NodeContext node, String purpose, int port, Handler handler) {
        this(node, purpose, port, _ -> true, handler);
    }

    /** The same, but ignores the datagrams of other than the given sources. */
    public MessageReceiver(
            NodeContext node, String purpose, int port, Predicate<InetAddress> sources, Handler handler) {
        this.node = node;
        this.purpose = purpose;
        this.sources = sources;
        this.handler = handler;
        reassembler = new Reassembler(
                Math.min(
                        node.configuration().limits().reassemblyBytes(),
                        Runtime.getRuntime().maxMemory() / 4),
                this::reportStarved);
        UdpOptions udp = node.configuration().udp();
        memberships = new Memberships(
                () -> listen(Sockets.bind(purpose, port, udp.receiveBuffer())), node::report, udp.joinAllInterfaces());
        Reach reach = Reach.of(node.configuration());
        if (reach.isMulticast()) {
            joinBaseGroup(reach.group());
        }
    }

    /** Also receives what is sent to a multicast group, until it was left as often as joined. */
    public void join(Inet4Address group) {
        if (!Reach.of(node.configuration()).isMulticast()) {
            // No thread watches the interfaces then.
            memberships.followInterfaces();
        }
        memberships.join(group);
    }

    public void leave(Inet4Address group) {
        memberships.leave(group);
    }

    /** Follows a change of the interfaces or routes, without waiting for the next periodic look. */
    public void followInterfaces() {
        Configuration configuration = node.configuration();
        if (Reach.of(configuration).isMulticast()) {
            memberships.followInterfaces();
        }
    }

    @Override
    public void close() {
        closed.countDown();
        memberships.close();
    }

    private void joinBaseGroup(Inet4Address group) {
        try {
            join(group);
        } catch (EcalException e) {
            close();
            throw e;
        }
        memberships.followInterfaces();
        Daemons.start("ecal-interfaces-" + purpose, node, this::watchInterfaces);
    }

    private boolean watchInterfaces() {
        try {
            if (closed.await(node.configuration().registration().refresh().toNanos(), TimeUnit.NANOSECONDS)) {
                return false;
            }
        } catch (InterruptedException _) {
            // Only closing ends this thread.
        }
        memberships.followInterfaces();
        return true;
    }

    private void reportStarved(InetSocketAddress sender, int length) {
        node.report(
                new EcalException(
                        "The " + purpose + " messages of about " + length + " bytes from "
                                + sender.getAddress().getHostAddress()
                                + " arrive only in part, and are lost: the link drops datagrams, or the socket's buffer is too small for them. Raise"
                                + " net.core.rmem_max and transport_layer.udp.receive_buffer, or send less, such as no descriptor, or use TCP"));
    }

    private DatagramChannel listen(DatagramChannel channel) {
        new SocketReader(channel).start();
        return channel;
    }

    @SuppressWarnings("ReferenceEquality") // A view belongs to one buffer, whatever that contains.
    private synchronized @Nullable Runnable handle(ByteBuffer datagram, InetSocketAddress source) {
        try {
            if (!sources.test(source.getAddress())) {
                return null;
            }
            if (!Framing.hasHeader(datagram.order(ByteOrder.LITTLE_ENDIAN))) {
                handler.handleUnframed(datagram);
                return null;
            }
            ByteBuffer message = reassembler.accept(datagram, source, System.nanoTime());
            if (message == null) {
                return null;
            }
            int nameLength = message.remaining() < Short.BYTES ? 0 : message.getChar();
            if (nameLength == 0 || nameLength > message.remaining()) {
                throw new MalformedException("its name reaches past its end");
            }
            if (message != viewed) {
                name = message.duplicate();
                viewed = message;
            }
            int bodyStart = message.position() + nameLength;
            name.limit(bodyStart - 1).position(message.position());
            handler.handle(name, message.position(bodyStart), source.getAddress());
            return handler.takeErrand();
        } catch (MalformedException e) {
            node.report(new EcalException("Ignored a " + purpose + " message from "
                    + source.getAddress().getHostAddress() + ": " + e.getMessage()));
            return null;
        }
    }

    /** The thread of one socket. */
    private final class SocketReader {
        private final DatagramChannel channel;
        private final ByteBuffer datagram = ByteBuffer.allocateDirect(Framing.MAX_DATAGRAM);
        private final Standby standby = new Standby(node, this::start);

        SocketReader(DatagramChannel channel) {
            this.channel = channel;
        }

        /** A callback may have its thread interrupted later, which would close the socket of all topics. */
        void start() {
            Thread thread = new Thread(() -> Daemons.repeat(node, this::receive), "ecal-udp-" + purpose) {
                @Override
                public void interrupt() {
                    if (standby.isErrandRunning()) {
                        super.interrupt();
                    }
                }
            };
            thread.setDaemon(true);
            thread.start();
        }

        private boolean receive() {
            try {
                InetSocketAddress source = (InetSocketAddress) channel.receive(datagram.clear());
                Runnable errand = handle(datagram.flip(), source);
                return errand == null || standby.run(errand);
            } catch (ClosedChannelException _) {
                // An interrupt of this thread closes the socket too.
                memberships.replace(channel);
                standby.dismiss();
                return false;
            } catch (IOException | RuntimeException e) {
                node.report(new EcalException("Cannot receive a " + purpose + " message: " + e, e));
                return true;
            }
        }
    }
}
