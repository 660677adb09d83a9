package ecal.api.codec;

import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The codecs for raw bytes. Their encoders reuse one writer, so that a send allocates nothing. */
final class RawCodecs {
    static final Codec<byte[]> BYTES =
            new Raw<>(DataType.NONE, payload -> payload.toArray(ValueLayout.JAVA_BYTE), ArrayWriter::new);
    static final Codec<ByteBuffer> BUFFERS = new Raw<>(DataType.NONE, MemorySegment::asByteBuffer, BufferWriter::new);
    static final Codec<MemorySegment> SEGMENTS = segments(DataType.NONE);

    private RawCodecs() {}

    static Codec<MemorySegment> segments(DataType type) {
        return new Raw<>(type, payload -> payload, SegmentWriter::new);
    }

    private record Raw<T>(
            DataType type, Function<MemorySegment, T> reader, Supplier<Function<T, PayloadWriter>> encoders)
            implements Codec<T> {
        @Override
        public PayloadWriter encode(T value) {
            return newEncoder().apply(value);
        }

        @Override
        public T decode(MemorySegment payload) {
            return reader.apply(payload);
        }

        @Override
        public Function<T, PayloadWriter> newEncoder() {
            return encoders.get();
        }

        @Override
        public Function<MemorySegment, T> readerFor(DataType announced) {
            var _ = Codec.super.readerFor(announced); // Refuses another type.
            return reader;
        }
    }

    private abstract static class ReusedWriter<T> implements PayloadWriter, Function<T, PayloadWriter> {
        T source;

        ReusedWriter(T empty) {
            source = empty;
        }

        // Storing a reference costs a collector barrier, which a sender that refills one buffer need not pay.
        @SuppressWarnings("ReferenceEquality")
        @Override
        public final PayloadWriter apply(T value) {
            if (source != value) {
                source = value;
            }
            return this;
        }
    }

    private static final class ArrayWriter extends ReusedWriter<byte[]> {
        ArrayWriter() {
            super(new byte[0]);
        }

        @Override
        public long size() {
            return source.length;
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            MemorySegment.copy(source, 0, buffer, ValueLayout.JAVA_BYTE, 0, source.length);
            return true;
        }
    }

    private static final class BufferWriter extends ReusedWriter<ByteBuffer> {
        BufferWriter() {
            super(ByteBuffer.allocate(0));
        }

        @Override
        public long size() {
            return source.remaining();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            buffer.copyFrom(MemorySegment.ofBuffer(source));
            return true;
        }
    }

    private static final class SegmentWriter extends ReusedWriter<MemorySegment> {
        SegmentWriter() {
            super(MemorySegment.NULL);
        }

        @Override
        public long size() {
            return source.byteSize();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            buffer.copyFrom(source);
            return true;
        }
    }
}
