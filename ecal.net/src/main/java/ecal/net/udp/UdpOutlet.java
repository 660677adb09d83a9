package ecal.net.udp;

import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.api.spi.WireWriter;
import ecal.net.datagram.Framing;
import ecal.net.datagram.MessageSender;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** Sends each message of a publisher once, to all nodes in reach. */
final class UdpOutlet implements Outlet {
    /** Room for the fields that change with each message. */
    private static final int CONTENT_FIELDS_SIZE = 80;

    private final MessageSender sender;
    private final Bandwidth bandwidth;
    private final WireWriter content = new WireWriter();
    private final WireWriter contentTag = new WireWriter();
    /** All of a message before its payload. Up to {@link #constantSize} it never changes. */
    private final ByteBuffer head;

    private final int constantSize;

    UdpOutlet(Configuration configuration, OutletContext publisher) {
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
        sender = new MessageSender(configuration, configuration.udp().port());
    }

    @Override
    public LayerOffer offer() {
        return LayerOffer.of(Layer.UDP);
    }

    @Override
    public Recipient add(Peer subscriber) {
        return new Recipient() {};
    }

    @Override
    public boolean awaitRoom(long size, long timeoutNanos) {
        return bandwidth.awaitTurn(timeoutNanos);
    }

    @Override
    public void publish(MessageHeader header, MemorySegment payload) {
        long size = payload.byteSize();
        content.clear()
                .number(PayloadFormat.FILTER_ID, header.filterId())
                .number(PayloadFormat.CLOCK, header.clock())
                .number(PayloadFormat.TIME, header.timeMicros())
                .number(PayloadFormat.SIZE, size)
                .number(PayloadFormat.HASH, header.hash())
                .header(PayloadFormat.PAYLOAD, size);
        head.clear().position(constantSize);
        contentTag.clear().header(PayloadFormat.CONTENT, content.size() + size).writeTo(head);
        content.writeTo(head);
        sender.send(head.flip(), payload, bandwidth);
    }

    @Override
    public void close() {
        sender.close();
    }
}
