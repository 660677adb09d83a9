package ecal.net.tcp;

import ecal.api.core.EcalException;
import ecal.api.spi.Cursor;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import ecal.api.spi.ReceiveBuffer;
import ecal.api.spi.WireReader;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ReadableByteChannel;

/** Takes the messages of one publisher from an untrusted stream. For one thread. */
final class FrameReader {
    /** Holds the longest sample, and many small frames. */
    private static final int INPUT_SIZE = 64 << 10;

    private final ReadableByteChannel channel;
    private final long publisher;
    private final long sizeLimit;
    private final ByteBuffer input = ReceiveBuffer.allocate(INPUT_SIZE)
            .asByteBuffer()
            .order(ByteOrder.LITTLE_ENDIAN)
            .limit(0);
    private final WireReader sample = new WireReader(input);
    private final WireReader nested = new WireReader(input);
    private MemorySegment memory = ReceiveBuffer.allocate(0);
    private ByteBuffer target = memory.asByteBuffer();
    private MemorySegment payload = memory.asReadOnly();
    private long clock;
    private long timeMicros;
    private long filterId;
    private long size;
    private int promise;
    private int type;
    private final Cursor message = new Cursor();

    FrameReader(ReadableByteChannel channel, long publisher, long sizeLimit) {
        this.channel = channel;
        this.publisher = publisher;
        this.sizeLimit = sizeLimit;
    }

    /**
     * Reads up to the payload of the next message, and returns its size.
     *
     * @throws EOFException at the end of the stream
     */
    long readHeader() throws IOException, MalformedException {
        long body = nextDataFrame();
        if (body < Frames.DATA_PREFIX) {
            throw new MalformedException("a data frame has only " + body + " bytes");
        }
        require(Frames.DATA_PREFIX);
        if (input.getInt() != Frames.MAGIC) {
            throw new MalformedException("a data frame does not start with ECAL");
        }
        int sampleSize = Short.toUnsignedInt(input.getShort());
        long rest = body - Frames.DATA_PREFIX - sampleSize;
        if (rest < 0) {
            throw new MalformedException("a frame of " + body + " bytes claims a sample of " + sampleSize);
        }
        require(sampleSize);
        readSample(sampleSize);
        if (size != rest) {
            throw new MalformedException("a frame with " + rest + " bytes of payload claims " + size);
        }
        return size;
    }

    /** Reads the payload, or skips it and returns false if it is over the limit. */
    boolean readPayload() throws IOException, MalformedException {
        if (size > sizeLimit) {
            skip(size);
            return false;
        }
        int filled = (int) Math.min(size, input.remaining());
        if (filled > target.capacity()) {
            grow(0, filled);
        }
        target.clear().put(0, input, input.position(), filled);
        skip(filled);
        while (filled < size) {
            if (filled == target.capacity()) {
                grow(filled, filled);
            }
            filled += read(target.limit((int) Math.min(size, target.capacity())).position(filled));
        }

        return true;
    }

    /** The message whose payload was just read. A full heap must not cost the connection, so this waits for memory. */
    Cursor message() {
        for (int attempt = 0; payload.byteSize() != size || payload.address() != memory.address(); attempt++) {
            try {
                payload = memory.asSlice(0, size).asReadOnly();
            } catch (OutOfMemoryError e) {
                if (!Daemons.awaitMemory(attempt)) {
                    throw e;
                }
            }
        }
        return message.set(clock, timeMicros, filterId, type, promise != 0, payload);
    }

    /** That of the last header. */
    long clock() {
        return clock;
    }

    /** A publisher that has sent more waits no longer. */
    boolean wantsReceipt() {
        return promise == Frames.ACKNOWLEDGED && !input.hasRemaining();
    }

    /** Returns the length of its body. */
    private long nextDataFrame() throws IOException, MalformedException {
        while (true) {
            require(Frames.HEADER);
            int start = input.position();
            byte type = input.get(start + Frames.TYPE_OFFSET);
            long body = input.getLong(start + Frames.LENGTH_OFFSET);
            if (body < 0 || body > (long) Integer.MAX_VALUE + Frames.DATA_PREFIX + Frames.MAX_SAMPLE) {
                throw new MalformedException("a frame claims " + Long.toUnsignedString(body) + " bytes");
            }
            skip((long) Frames.HEADER + Frames.excess(input.getShort(start)));
            if (type == Frames.DATA && body > 0) {
                return body;
            }
            skip(body);
        }
    }

    private void readSample(int length) throws MalformedException {
        // eCAL 5 omits fields that are zero.
        clock = 0;
        timeMicros = 0;
        filterId = 0;
        size = 0;
        promise = 0;
        type = 0;
        sample.reset(input.position(), length);
        while (sample.next()) {
            switch (sample.field()) {
                case Frames.SAMPLE_TOPIC -> checkTopic(nested.reset(sample.offset(), sample.length()));
                case Frames.SAMPLE_CONTENT -> readContent(nested.reset(sample.offset(), sample.length()));
                case Frames.SAMPLE_PROMISE -> promise = sample.asInt();
                case Frames.SAMPLE_TYPE -> type = sample.asInt();
                default -> {}
            }
        }
        input.position(input.position() + length);
    }

    private void checkTopic(WireReader topic) throws MalformedException {
        while (topic.next()) {
            if (topic.field() == Frames.TOPIC_ID && topic.asEntityNumber() != publisher) {
                throw new MalformedException("a frame is from another publisher");
            }
        }
    }

    private void readContent(WireReader content) throws MalformedException {
        while (content.next()) {
            switch (content.field()) {
                case Frames.CONTENT_FILTER_ID -> filterId = content.asLong();
                case Frames.CONTENT_CLOCK -> clock = content.asLong();
                case Frames.CONTENT_TIME -> timeMicros = content.asLong();
                case Frames.CONTENT_SIZE -> size = content.asInt();
                default -> {}
            }
        }
    }

    /** Memory follows the bytes that have arrived, not the size that was claimed. */
    private void grow(int keep, int arrived) {
        for (int attempt = 0; ; attempt++) {
            try {
                MemorySegment larger = ReceiveBuffer.allocate(Math.max(
                        Math.min(2L * arrived, Math.min(size + size / 8, sizeLimit)), 4096));
                MemorySegment.copy(memory, 0, larger, 0, keep);
                target = larger.asByteBuffer();
                memory = larger;
                return;
            } catch (OutOfMemoryError | EcalException e) {
                if (!Daemons.awaitMemory(e, attempt)) {
                    throw e;
                }
            }
        }
    }

    private void require(int count) throws IOException {
        if (input.remaining() < count) {
            input.compact();
            while (input.position() < count) {
                read(input);
            }
            input.flip();
        }
    }

    private void skip(long count) throws IOException {
        for (long left = count; left > 0; ) {
            require(1);
            int step = (int) Math.min(left, input.remaining());
            input.position(input.position() + step);
            left -= step;
        }
    }

    private int read(ByteBuffer into) throws IOException {
        for (int attempt = 0; ; attempt++) {
            try {
                int count = channel.read(into);
                if (count < 0) {
                    throw new EOFException("closed by the publisher");
                }
                return count;
            } catch (OutOfMemoryError e) {
                if (!Daemons.awaitMemory(attempt)) {
                    throw e;
                }
            }
        }
    }
}
