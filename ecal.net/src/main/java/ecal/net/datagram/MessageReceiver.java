package ecal.net.datagram;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;

/** A thread that receives the messages on one port, which it shares with all other processes of the host. */
public final class MessageReceiver implements AutoCloseable {
    private static final int DEFAULT_BUFFER = 1 << 20;

    private final NodeContext node;
    private final String purpose;
    private final Handler handler;
    private final DatagramChannel channel;
    private final Reassembler reassembler;

    /** Takes complete messages on the receiver's thread, and so must not run user code. */
    @FunctionalInterface
    public interface Handler {
        /** Both buffers are valid during the call; the name has no terminator. */
        void handle(ByteBuffer name, ByteBuffer body, InetAddress source) throws MalformedException;
    }

    /** Binds the port and starts receiving; {@code purpose} names the traffic in messages. */
    public MessageReceiver(NodeContext node, String purpose, int port, Handler handler) {
        this.node = node;
        this.purpose = purpose;
        this.handler = handler;
        reassembler = new Reassembler(Math.min(
                node.configuration().limits().reassemblyMemory(),
                Runtime.getRuntime().maxMemory() / 4));
        channel = bind(port);
        Thread.ofPlatform().daemon().name("ecal-udp-" + purpose).start(this::run);
    }

    @Override
    public void close() {
        close(channel);
    }

    /** On Linux, only a socket on the wildcard address receives broadcasts. */
    private DatagramChannel bind(int port) {
        int buffer = node.configuration().udp().receiveBuffer();
        DatagramChannel opened = null;
        try {
            opened = DatagramChannel.open(StandardProtocolFamily.INET);
            return opened.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .setOption(StandardSocketOptions.SO_RCVBUF, buffer == 0 ? DEFAULT_BUFFER : buffer)
                    .bind(new InetSocketAddress(port));
        } catch (IOException e) {
            if (opened != null) {
                close(opened);
            }
            throw new EcalException(
                    "Cannot receive " + purpose + " messages on UDP port " + port + ": " + e.getMessage()
                            + "; stop the program that holds the port for itself, or configure another port on all nodes",
                    e);
        }
    }

    private void run() {
        ByteBuffer datagram = ByteBuffer.allocateDirect(Framing.MAX_DATAGRAM);
        while (channel.isOpen()) {
            try {
                InetSocketAddress source = (InetSocketAddress) channel.receive(datagram.clear());
                handle(datagram.flip(), source);
            } catch (ClosedChannelException _) {
                return;
            } catch (IOException | RuntimeException e) {
                node.report(new EcalException("Cannot receive a " + purpose + " message: " + e, e));
            }
        }
    }

    private void handle(ByteBuffer datagram, InetSocketAddress source) {
        try {
            ByteBuffer message = reassembler.accept(datagram, source, System.nanoTime());
            if (message == null) {
                return;
            }
            int nameLength = message.remaining() < Short.BYTES ? 0 : message.getChar();
            if (nameLength == 0 || nameLength > message.remaining()) {
                throw new MalformedException("its name reaches past its end");
            }
            ByteBuffer name = message.slice(message.position(), nameLength - 1);
            handler.handle(name, message.position(message.position() + nameLength), source.getAddress());
        } catch (MalformedException e) {
            node.report(new EcalException("Ignored a " + purpose + " message from "
                    + source.getAddress().getHostAddress() + ": " + e.getMessage()));
        }
    }

    private static void close(DatagramChannel channel) {
        try {
            channel.close();
        } catch (IOException _) {
            // A datagram socket has nothing left to flush.
        }
    }
}
