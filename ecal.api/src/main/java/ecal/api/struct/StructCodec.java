package ecal.api.struct;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.internal.runtime.Lender;
import ecal.api.internal.runtime.WriterCheck;
import java.lang.foreign.MemorySegment;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The codec of a struct's record or view. It accepts publishers by their layout. */
sealed class StructCodec<T> implements Codec<T>, WriterCheck {
    private final StructSchema schema;
    private final Function<Conversion, Function<MemorySegment, T>> readers;
    private final Supplier<Function<T, PayloadWriter>> encoders;

    /** The last other struct that turned out to have this layout. */
    private volatile @Nullable Shape twin;

    /** A reader gets unchecked payloads in the publisher's layout. */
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

    @Override
    @SuppressWarnings("ReferenceEquality") // A generated struct has one shape.
    public @Nullable String objectionTo(PayloadWriter writer, DataType announced) {
        Shape own = schema.shape();
        if (!(writer instanceof StructWriter struct)) {
            return objectionTo(writer.size(), announced);
        }
        Shape written = struct.shape();
        if (written == own || written == twin || !announced.equals(type())) {
            return null;
        }
        String difference = Match.difference(own, written).orElse(null);
        if (difference == null) {
            twin = written;
            return null;
        }
        return "it announces " + own.name() + ", but the writer is for " + written.name() + ", and " + difference;
    }

    @Override
    public @Nullable String objectionTo(long size, DataType announced) {
        String problem = schema.shape().problemWith(size);
        return problem != null && announced.equals(type()) ? problem : null;
    }

    @Override
    public void clear(MemorySegment buffer) {
        if (buffer.byteSize() >= schema.shape().size()) {
            schema.shape().clearSmallFields(buffer, 0);
        }
    }

    static final class OfViews<V extends StructView> extends StructCodec<V> implements Lender.Maker {
        OfViews(StructSchema schema, Supplier<V> views, boolean reused) {
            super(
                    schema,
                    conversion -> new ViewLender<>(views, reused, conversion),
                    () -> new Encoders.OfView<>(schema.identity()));
        }
    }

    private Function<MemorySegment, T> reader(DataType announced, long limit) {
        return readers.apply(new Conversion(schema.match(announced), limit));
    }
}
