package ecal.net.udp;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import ecal.api.spi.WireWriter;
import ecal.net.datagram.Framing;
import ecal.net.datagram.MessageSender;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;

/** Sends each message of a publisher once, to all nodes in reach. */
final class UdpOutlet implements Port, Outlet {
    /** Room for the fields that change with each message. */
    private static final int CONTENT_FIELDS_SIZE = 96;

    /**
     * An interface's queue drops what does not fit without a word, which spoils every large message. A socket with less room
     * than that queue says when it is full, and the rest of the configured buffer is the backlog.
     */
    private static final int LARGEST_SOCKET_BUFFER = 256 << 10;

    private final NodeContext node;
    private final OutletContext publisher;
    private final Backlog backlog;
    private final MessageSender sender;
    private final Bandwidth bandwidth;
    private final WireWriter content = new WireWriter();
    private final WireWriter contentTag = new WireWriter();
    /** All of a message before its payload. Up to {@link #constantSize} it never changes. */
    private final ByteBuffer head;

    private final int constantSize;
    private volatile boolean failing;

    UdpOutlet(NodeContext node, OutletContext publisher) {
        this.node = node;
        this.publisher = publisher;
        byte[] name = Framing.encodeName(publisher.topic());
        WireWriter activeUdp = new WireWriter().number(1, 1).flag(3, true);
        WireWriter topic = new WireWriter()
                .string(PayloadFormat.HOST_NAME, publisher.id().hostName())
                .number(PayloadFormat.PROCESS_ID, publisher.id().processId())
                .entityNumber(PayloadFormat.PUBLISHER_ID, publisher.id().number())
                .string(PayloadFormat.TOPIC_NAME, publisher.topic())
                .message(PayloadFormat.LAYER, activeUdp);
        WireWriter constant = new WireWriter()
                .number(PayloadFormat.COMMAND, PayloadFormat.PAYLOAD_COMMAND)
                .message(PayloadFormat.TOPIC, topic)
                .flag(PayloadFormat.PAIRED, true);
        constantSize = name.length + constant.size();
        head = ByteBuffer.allocate(constantSize + CONTENT_FIELDS_SIZE).put(name);
        constant.writeTo(head);
        bandwidth = new Bandwidth(publisher);
        UdpOptions udp = node.configuration().udp();
        sender = new MessageSender(node.configuration(), udp.port(), Math.min(udp.sendBuffer(), LARGEST_SOCKET_BUFFER));
        backlog = new Backlog(node, sender, bandwidth, udp.sendBuffer(), this::reportOnce);
    }

    @Override
    public Outlet outlet() {
        return this;
    }

    @Override
    public LayerOffer offer() {
        return LayerOffer.of(Layer.UDP);
    }

    @Override
    public Recipient add(Peer subscriber) {
        return new Recipient() {
            @Override
            public String whyUnconfirmable(MessageHeader header) {
                return "UDP can lose messages unnoticed; enable TCP on both sides and leave the publisher's priorities as they are, or use best effort";
            }

            @Override
            public boolean confirm(MessageHeader header) {
                return false;
            }
        };
    }

    /** Only a publisher that has asked to be held back waits. */
    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        if (options.udpBandwidth() == 0 && options.reliability() != Reliability.RELIABLE) {
            return true;
        }
        while (!backlog.isEmpty()) {
            if (!publisher.patience().pause()) {
                return false;
            }
        }
        while (bandwidth.delay() > 0) {
            if (!awaitBandwidth()) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        long size = payload.byteSize();
        content.clear()
                .number(PayloadFormat.FILTER_ID, header.filterId)
                .number(PayloadFormat.CLOCK, header.clock)
                .number(PayloadFormat.TIME, header.timeMicros)
                .number(PayloadFormat.SIZE, size)
                .number(PayloadFormat.HASH, header.hash())
                .header(PayloadFormat.PAYLOAD, size);
        head.clear().position(constantSize);
        contentTag.clear();
        if (header.type != 0) {
            contentTag.number(PayloadFormat.TYPE, header.type);
        }
        contentTag.header(PayloadFormat.CONTENT, content.size() + size).writeTo(head);
        content.writeTo(head);
        head.flip();
        try {
            if (!backlog.isEmpty() || !sendDirectly(payload)) {
                backlog.add(head, payload);
            }
            if (failing) {
                failing = false;
            }
            return true;
        } catch (EcalException e) {
            reportOnce(e);
            return false;
        }
    }

    @Override
    public void linger(long deadline) {
        Patience patience = new Patience().allow(deadline - System.nanoTime());
        boolean waiting = true;
        while (waiting) {
            waiting = !backlog.isEmpty() && patience.pause();
        }
    }

    @Override
    public void close() {
        backlog.close();
        sender.close();
    }

    private boolean sendDirectly(MemorySegment payload) {
        sender.abandon();
        while (!sender.trySend(head, payload, bandwidth)) {
            if (publisher.options().udpBandwidth() == 0 || !awaitBandwidth()) {
                return false;
            }
        }
        return true;
    }

    /** Returns false if the send's patience is at an end. */
    private boolean awaitBandwidth() {
        long slice = publisher.patience().slice();
        LockSupport.parkNanos(Math.min(slice, bandwidth.delay()));
        return slice > 0;
    }

    private void reportOnce(EcalException problem) {
        if (!failing) {
            failing = true;
            node.report(new EcalException(
                    "Messages of topic '" + publisher.topic() + "' are lost: " + problem.getMessage(), problem));
        }
    }
}
