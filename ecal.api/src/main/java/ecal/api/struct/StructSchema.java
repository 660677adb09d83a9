package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The layout of a generated struct, and the source of its codecs. For generated code. Thread-safe. */
public final class StructSchema {
    private final Shape shape;
    private final DataType type;
    private final Match identity;

    /** Each call of a service asks again. */
    private volatile Known latest;

    private record Known(DataType type, Match match) {}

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
        latest = new Known(type, identity);
    }

    /**
     * {@return the schema that a descriptor describes}
     *
     * @param pieces the descriptor, cut up because a class file limits the length of a constant
     */
    public static StructSchema of(String... pieces) {
        return new StructSchema(String.join("", pieces));
    }

    /**
     * {@return this schema, if the code that reads and writes a nested struct has the layout that it announces}
     *
     * @param field the position of a field that holds the struct
     * @param nested the codec of that struct, whose classes may have been replaced since
     * @throws IncompatibleClassChangeError if not
     */
    public StructSchema nesting(int field, Codec<?> nested) {
        Shape.Field holder = shape.field(field);
        Optional<String> difference = Match.difference((Shape) holder.type(), DescriptorParser.parse(nested.type()));
        if (difference.isPresent()) {
            throw new IncompatibleClassChangeError(
                    "The struct " + shape.name() + " was compiled with another version of "
                            + nested.type().name() + " for '" + holder.name() + "', and " + difference.get()
                            + "; compile both again, in a clean build");
        }
        return this;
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
     * @param reused whether one view stands for all messages of a publisher
     */
    public <V extends StructView> Codec<V> viewCodec(Supplier<V> views, boolean reused) {
        return new StructCodec.OfViews<>(this, views, reused);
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

    Match match(DataType announced) {
        Known known = latest;
        if (!known.type().equals(announced)) {
            known = new Known(announced, Match.of(shape, announced));
            latest = known;
        }
        return known.match();
    }

    private static <R> Function<MemorySegment, R> recordReader(RecordReader<R> reader, Conversion conversion) {
        Match match = conversion.match;
        return match.needsNoConversion()
                ? payload -> reader.read(match.check(payload), 0)
                : payload -> reader.read(conversion.of(match.check(payload)), 0);
    }
}
