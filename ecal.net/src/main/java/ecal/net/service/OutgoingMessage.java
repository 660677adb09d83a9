package ecal.net.service;

import ecal.api.spi.WireWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.GatheringByteChannel;

/** A request or response on its way out. The payload is its last field, so that it need not be copied into the rest. */
final class OutgoingMessage {
    private final ByteBuffer head;
    private final ByteBuffer payload;
    private final int end;

    OutgoingMessage(FrameType type, WireWriter otherFields, ByteBuffer payload) {
        otherFields.header(CallFormat.PAYLOAD, payload.remaining());
        head = type.start(otherFields.size() + payload.remaining(), otherFields.size());
        otherFields.writeTo(head);
        head.flip();
        this.payload = payload.duplicate();
        end = payload.limit();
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
