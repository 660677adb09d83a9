package ecal.net.logging;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.spi.LogCarrier;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.net.datagram.Framing;
import ecal.net.datagram.MessageReceiver;
import ecal.net.datagram.MessageSender;
import ecal.net.datagram.Reach;
import ecal.net.socket.ThisHost;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends each log entry as one message to all nodes in reach, and receives theirs. Each socket opens on first use. */
public final class UdpLogs implements LogCarrier, AutoCloseable {
    private static final byte[] MESSAGE_NAME = Framing.encodeName("_log_message_");

    private final NodeContext node;
    private @Nullable MessageSender sender;
    private @Nullable MessageReceiver socket;
    private boolean closed;

    public UdpLogs(NodeContext node) {
        this.node = node;
    }

    @Override
    public void send(byte[] entry) {
        transmit(to ->
                to.send(ByteBuffer.wrap(MESSAGE_NAME), MemorySegment.ofArray(entry), MessageSender.Pace.UNLIMITED));
    }

    @Override
    public void sendBare(byte[] entry) {
        transmit(to -> to.sendUnframed(entry));
    }

    @Override
    public synchronized void listen(Receiver receiver) {
        boolean local = Reach.of(node.configuration()).isLocal();
        socket = new MessageReceiver(
                node,
                "log",
                node.configuration().logging().receivePort(),
                source -> !local || source.isAnyLocalAddress() || ThisHost.owns(source),
                new BothForms(receiver));
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (socket != null) {
            socket.close();
        }
        if (sender != null) {
            sender.close();
        }
    }

    private synchronized void transmit(Consumer<MessageSender> sending) {
        if (closed) {
            return;
        }
        try {
            if (sender == null) {
                Configuration configuration = node.configuration();
                sender =
                        new MessageSender(configuration, configuration.logging().sendPort());
            }
            sending.accept(sender);
        } catch (EcalException e) {
            node.report(e);
        }
    }

    /** eCAL 5 sends an entry with neither header nor name. */
    private record BothForms(Receiver receiver) implements MessageReceiver.Handler {
        @Override
        public void handle(ByteBuffer name, ByteBuffer body, InetAddress source) throws MalformedException {
            receiver.receive(body);
        }

        @Override
        public void handleUnframed(ByteBuffer datagram) throws MalformedException {
            receiver.receive(datagram);
        }
    }
}
