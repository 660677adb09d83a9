package ecal.net.tcp;

import ecal.api.core.EntityId;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.ReceiveBuffer;
import ecal.api.spi.WireWriter;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.GatheringByteChannel;

/** The data frame of the message being sent, encoded once for all connections. For the sender's thread only. */
final class OutgoingFrame {
    /** Up to here, copying the payload behind the header is cheaper than a gathering write. */
    private static final int COPY_LIMIT = 16 << 10;

    /** More than the headers need beside the topic. */
    private static final int FIXED_OVERHEAD = 128;

    private final WireWriter topic;
    private final WireWriter content = new WireWriter();
    private final WireWriter sample = new WireWriter();
    private final MemorySegment memory;
    private final ByteBuffer head;
    private final ByteBuffer[] parts;
    private MemorySegment viewed = MemorySegment.NULL;
    private int partCount;
    private long size;

    OutgoingFrame(EntityId publisher, String topicName) {
        topic = new WireWriter()
                .string(Frames.TOPIC_NAME, topicName)
                .entityNumber(Frames.TOPIC_ID, publisher.number())
                .number(Frames.TOPIC_PROCESS, publisher.processId())
                .string(Frames.TOPIC_HOST, publisher.hostName());
        memory = ReceiveBuffer.allocate(maxSize(COPY_LIMIT));
        head = memory.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        parts = new ByteBuffer[] {head, viewed.asByteBuffer()};
    }

    /** No frame with such a payload is longer. */
    private long maxSize(long payloadSize) {
        return FIXED_OVERHEAD + topic.size() + payloadSize;
    }

    long size() {
        return size;
    }

    @SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"}) // equals() ignores size and lifetime.
    void encode(MessageHeader header, MemorySegment payload) {
        int length = (int) payload.byteSize();
        encodeHead(header, length);
        size = head.position() + (long) length;
        partCount = length <= COPY_LIMIT ? 1 : 2;
        if (partCount == 1) {
            MemorySegment.copy(payload, 0, memory, head.position(), length);
            head.position((int) size);
        } else if (payload != viewed) {
            parts[1] = payload.asByteBuffer();
            viewed = payload;
        }
        head.flip();
    }

    /** Starts on the next connection. */
    void rewind() {
        head.rewind();
        parts[1].rewind();
    }

    /** Writes what a non-blocking socket takes, and returns how much that was. */
    long writeTo(GatheringByteChannel channel) throws IOException {
        return partCount == 1 ? channel.write(head) : channel.write(parts);
    }

    /** Queues what was not written. */
    void moveRestTo(ByteQueue queue) {
        for (int i = 0; i < partCount; i++) {
            queue.add(parts[i]);
        }
    }

    private void encodeHead(MessageHeader header, int payloadSize) {
        content.clear()
                .number(Frames.CONTENT_FILTER_ID, header.filterId)
                .number(Frames.CONTENT_CLOCK, header.clock)
                .number(Frames.CONTENT_TIME, header.timeMicros)
                .number(Frames.CONTENT_SIZE, payloadSize)
                .number(Frames.CONTENT_HASH, header.hash());
        sample.clear()
                .number(Frames.SAMPLE_COMMAND, 0)
                .message(Frames.SAMPLE_TOPIC, topic)
                .message(Frames.SAMPLE_CONTENT, content);
        if (header.promised) {
            sample.number(Frames.SAMPLE_PROMISE, header.acknowledgeNanos > 0 ? Frames.ACKNOWLEDGED : Frames.RELIABLE);
        }
        if (header.type != 0) {
            sample.number(Frames.SAMPLE_TYPE, header.type);
        }
        // Native subscribers read the payload in place, so it is aligned within the body. The field itself takes 2.
        int padding = -(Frames.DATA_PREFIX + sample.size() + 2) & 7;
        int sampleSize = sample.header(Frames.SAMPLE_PADDING, padding).size() + padding;
        Frames.putHeader(head.clear(), Frames.DATA, (long) Frames.DATA_PREFIX + sampleSize + payloadSize)
                .putInt(Frames.MAGIC)
                .putShort((short) sampleSize);
        sample.writeTo(head);
        for (int i = 0; i < padding; i++) {
            head.put((byte) 0);
        }
    }
}
