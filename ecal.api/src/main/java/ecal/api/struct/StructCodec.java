package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** The codec of a struct's record or view. It accepts publishers by their layout. */
final class StructCodec<T> implements Codec<T> {
    private final StructSchema schema;
    private final Function<Conversion, Function<MemorySegment, T>> readers;
    private final Supplier<Function<T, PayloadWriter>> encoders;

    /** A reader gets checked payloads in the publisher's layout. */
    StructCodec(
            StructSchema schema,
            Function<Conversion, Function<MemorySegment, T>> readers,
            Supplier<Function<T, PayloadWriter>> encoders) {
        this.schema = schema;
        this.readers = readers;
        this.encoders = encoders;
    }

    @Override
    public DataType type() {
        return schema.type();
    }

    @Override
    public OptionalLong fixedSize() {
        return schema.shape().hasData()
                ? OptionalLong.empty()
                : OptionalLong.of(schema.shape().size());
    }

    @Override
    public PayloadWriter encode(T value) {
        return newEncoder().apply(value);
    }

    @Override
    public Function<T, PayloadWriter> newEncoder() {
        return encoders.get();
    }

    @Override
    public T decode(MemorySegment payload) {
        return readerFor(type()).apply(payload);
    }

    @Override
    public Function<MemorySegment, T> readerFor(DataType announced) {
        return reader(announced, StructData.MAX_MESSAGE);
    }

    @Override
    public Function<MemorySegment, T> readerFor(DataType announced, Limits limits) {
        return reader(announced, limits.messageBytes());
    }

    private Function<MemorySegment, T> reader(DataType announced, long limit) {
        Match match = schema.match(announced);
        Shape sent = match.sent;
        Function<MemorySegment, T> reader = readers.apply(new Conversion(match, limit));
        return payload -> reader.apply(sent.check(payload));
    }
}
