package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The codec of a struct's record or view. It accepts publishers by their layout. */
final class StructCodec<T> implements Codec<T> {
    private final DataType type;
    private final Shape shape;
    private final Supplier<Function<MemorySegment, T>> readers;
    private final BiConsumer<T, MemorySegment> write;

    StructCodec(StructSchema schema, Supplier<Function<MemorySegment, T>> readers, BiConsumer<T, MemorySegment> write) {
        type = schema.type();
        shape = schema.shape();
        this.readers = readers;
        this.write = write;
    }

    @Override
    public DataType type() {
        return type;
    }

    @Override
    public OptionalLong fixedSize() {
        return OptionalLong.of(shape.size());
    }

    @Override
    public PayloadWriter encode(T value) {
        return new Encoder().apply(value);
    }

    @Override
    public Function<T, PayloadWriter> newEncoder() {
        return new Encoder();
    }

    @Override
    public T decode(MemorySegment payload) {
        return readers.get().apply(shape.checkSize(payload));
    }

    /** A publisher without a descriptor, such as a native one, is judged by the size of each message. */
    @Override
    public Function<MemorySegment, T> readerFor(DataType announced) {
        if (announced.descriptorSize() > 0 && !announced.equals(type)) {
            Optional<String> difference = shape.firstDifference(DescriptorParser.parse(announced), shape.name());
            if (difference.isPresent()) {
                throw new TypeMismatchException("its layout differs: " + difference.get());
            }
        }
        Function<MemorySegment, T> reader = readers.get();
        return payload -> reader.apply(shape.checkSize(payload));
    }

    private final class Encoder implements Function<T, PayloadWriter>, PayloadWriter {
        private @Nullable T value;

        @Override
        public PayloadWriter apply(T next) {
            value = next;
            return this;
        }

        @Override
        public long size() {
            return shape.size();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            write.accept(Objects.requireNonNull(value), buffer);
            return true;
        }
    }
}
