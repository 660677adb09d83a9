package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import java.util.function.Supplier;

/** The layout of a generated struct, and the source of its codecs. For generated code. Immutable. */
public final class StructSchema {
    private final Shape shape;
    private final DataType type;

    /**
     * Reads a record from memory.
     *
     * @param <R> the record
     */
    @FunctionalInterface
    public interface RecordReader<R> {
        /**
         * {@return the record}
         *
         * @param memory holds the struct
         * @param base where it starts
         */
        R read(MemorySegment memory, long base);
    }

    /**
     * Writes a record's fields to memory.
     *
     * @param <R> the record
     */
    @FunctionalInterface
    public interface RecordWriter<R> {
        /**
         * Writes every field.
         *
         * @param memory is to hold the struct
         * @param base where it starts
         * @param value the record
         */
        void write(MemorySegment memory, long base, R value);
    }

    private StructSchema(String descriptor) {
        shape = DescriptorParser.parse(descriptor);
        type = DataType.of(shape.name(), Structs.ENCODING, descriptor.getBytes(StandardCharsets.US_ASCII));
    }

    /**
     * {@return the schema that a descriptor describes}
     *
     * @param pieces the descriptor, cut up because a class file limits the length of a constant
     */
    public static StructSchema parse(String... pieces) {
        return new StructSchema(String.join("", pieces));
    }

    /**
     * {@return the codec for the struct's record}
     *
     * @param <R> the record
     * @param reader reads it
     * @param writer writes it
     */
    public <R> Codec<R> recordCodec(RecordReader<R> reader, RecordWriter<R> writer) {
        return new StructCodec<>(this, () -> payload -> reader.read(payload, 0), (value, buffer) -> {
            writer.write(buffer, 0, value);
            shape.clearPadding(buffer, 0);
        });
    }

    /**
     * {@return the codec for the struct's view}
     *
     * @param <V> the view
     * @param views makes a view that is not placed yet
     */
    public <V extends StructView> Codec<V> viewCodec(Supplier<V> views) {
        Supplier<Function<MemorySegment, V>> readers = () -> {
            V view = views.get();
            return payload -> StructView.placePart(view, payload, 0);
        };
        return new StructCodec<>(this, readers, (view, buffer) -> view.copyTo(buffer, shape.size()));
    }

    /**
     * {@return a struct's fields as one line of text, with long ones cut short}
     *
     * @param memory holds the struct
     * @param base where it starts
     */
    public String describe(MemorySegment memory, long base) {
        return StructText.of(shape, memory, base);
    }

    Shape shape() {
        return shape;
    }

    DataType type() {
        return type;
    }
}
