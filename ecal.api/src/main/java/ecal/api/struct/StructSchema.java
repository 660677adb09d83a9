package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The layout of a generated struct, and the source of its codecs. For generated code. Immutable. */
public final class StructSchema {
    private final Shape shape;
    private final DataType type;
    private final Match identity;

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
        identity = Match.of(shape, shape);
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
     * {@return the codec for the record of a struct with a fixed size}
     *
     * @param <R> the record
     * @param reader reads it
     * @param writer writes it
     */
    public <R> Codec<R> recordCodec(RecordReader<R> reader, RecordWriter<R> writer) {
        return new StructCodec<>(
                this, conversion -> recordReader(reader, conversion), () -> Encoders.ofFixed(shape, writer));
    }

    /**
     * {@return the codec for the record of a struct with variable fields}
     *
     * @param <R> the record
     * @param <W> its writer
     * @param reader reads it
     * @param dataSize gives what its variable fields add to a message
     * @param wrap makes a writer on a buffer
     * @param setAll has that write the record
     */
    public <R, W extends StructWriter> Codec<R> recordCodec(
            RecordReader<R> reader,
            ToLongFunction<R> dataSize,
            Function<MemorySegment, W> wrap,
            BiConsumer<W, R> setAll) {
        return new StructCodec<>(
                this,
                conversion -> recordReader(reader, conversion),
                () -> Encoders.ofVariable(shape, dataSize, wrap, setAll));
    }

    /**
     * {@return the codec for the struct's view}
     *
     * @param <V> the view
     * @param views makes a view that is not placed yet
     */
    public <V extends StructView> Codec<V> viewCodec(Supplier<V> views) {
        return new StructCodec<>(
                this, conversion -> viewReader(views.get(), conversion), () -> new Encoders.OfView<>(identity));
    }

    /**
     * {@return a struct's fields as one line of text, with long ones cut short}
     *
     * @param memory holds the struct
     * @param base where it starts
     */
    public String describe(MemorySegment memory, long base) {
        return StructText.of(shape, Storage.MESSAGE, () -> memory, base);
    }

    Shape shape() {
        return shape;
    }

    DataType type() {
        return type;
    }

    Match identity() {
        return identity;
    }

    /** A publisher without a descriptor, such as a native one, is taken to have this layout. */
    Match match(DataType announced) {
        return announced.descriptorSize() == 0 || announced.equals(type)
                ? identity
                : Match.of(shape, DescriptorParser.parse(announced));
    }

    private static <R> Function<MemorySegment, R> recordReader(RecordReader<R> reader, Conversion conversion) {
        Match match = conversion.match;
        return match.inPlace && match.common() == match.own.fieldCount()
                ? payload -> reader.read(payload, 0)
                : payload -> reader.read(conversion.of(payload), 0);
    }

    private static <V extends StructView> Function<MemorySegment, V> viewReader(V view, Conversion conversion) {
        return view instanceof EvolvingView evolving && !evolving.follow(conversion)
                ? payload -> StructView.placePart(view, conversion.of(payload), 0)
                : payload -> StructView.placePart(view, payload, 0);
    }
}
