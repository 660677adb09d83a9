package ecal.net.service;

import ecal.api.spi.WireWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.GatheringByteChannel;

/** A request or response on its way out. In a frame the payload is the last field, so that it need not be copied into the rest. */
final class OutgoingMessage {
    private final ByteBuffer head;
    private final ByteBuffer payload;
    private final int end;

    private OutgoingMessage(ByteBuffer head, ByteBuffer payload) {
        this.head = head;
        this.payload = payload.duplicate();

        end = payload.limit();
    }

    static OutgoingMessage framed(FrameType type, WireWriter otherFields, ByteBuffer payload) {
        otherFields.header(CallFormat.PAYLOAD, payload.remaining());
        ByteBuffer head = type.start(otherFields.size() + payload.remaining(), otherFields.size());
        otherFields.writeTo(head);
        return new OutgoingMessage(head.flip(), payload);
    }

    /**
     * A native server takes whatever has arrived for a whole request. With the method's name at the end, a part of one
     * cannot run as a call with less payload. One native buffer leaves the least pause between the parts.
     */
    static OutgoingMessage bare(WireWriter otherFields, ByteBuffer payload) {
        WireWriter start = new WireWriter().header(CallFormat.PAYLOAD, payload.remaining());
        int size = start.size() + payload.remaining() + otherFields.size();
        ByteBuffer whole = size <= IncomingFrames.CHUNK ? ByteBuffer.allocate(size) : ByteBuffer.allocateDirect(size);
        start.writeTo(whole);
        otherFields.writeTo(whole.put(payload.duplicate()));
        return new OutgoingMessage(whole.flip(), ByteBuffer.allocate(0));
    }

    /** Writes what the channel takes, and returns whether that was all. */
    boolean writeTo(GatheringByteChannel channel) throws IOException {
        ByteBuffer[] parts = {head, payload};
        while (head.hasRemaining() || payload.position() < end) {
            payload.limit(payload.position() + Math.min(end - payload.position(), IncomingFrames.CHUNK));
            if (channel.write(parts) == 0) {
                return false;
            }
        }
        return true;
    }
}
