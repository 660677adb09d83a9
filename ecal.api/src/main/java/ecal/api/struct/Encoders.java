package ecal.api.struct;

import ecal.api.codec.PayloadWriter;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The reusable writers by which a publisher sends records and views. Each is for one thread at a time. */
final class Encoders {
    private Encoders() {}

    private abstract static class OfRecord<R> implements Function<R, PayloadWriter>, PayloadWriter {
        private @Nullable R value;

        @Override
        public final PayloadWriter apply(R next) {
            value = next;
            return this;
        }

        final R value() {
            return Objects.requireNonNull(value);
        }
    }

    static <R> Function<R, PayloadWriter> ofFixed(Shape shape, StructSchema.RecordWriter<R> fields) {
        return new OfRecord<>() {
            @Override
            public long size() {
                return shape.size();
            }

            @Override
            public boolean writeFull(MemorySegment buffer) {
                fields.write(buffer, 0, value());
                shape.prepare(buffer, 0);
                return true;
            }
        };
    }

    static <R, W extends StructWriter> Function<R, PayloadWriter> ofVariable(
            Shape shape, ToLongFunction<R> dataSize, Function<MemorySegment, W> wrap, BiConsumer<W, R> setAll) {
        return new OfRecord<>() {
            private @Nullable W writer;

            @Override
            public long size() {
                return StructData.messageSize(shape.size(), dataSize.applyAsLong(value()));
            }

            @Override
            public boolean writeFull(MemorySegment buffer) {
                if (writer == null) {
                    writer = wrap.apply(buffer);
                } else {
                    writer.moveTo(buffer);
                }
                setAll.accept(writer, value());
                return true;
            }
        };
    }

    static final class OfView<V extends StructView> implements Function<V, PayloadWriter>, PayloadWriter {
        private final Match identity;
        private MemorySegment memory = MemorySegment.NULL;
        private long base;

        OfView(Match identity) {
            this.identity = identity;
        }

        @Override
        public PayloadWriter apply(V view) {
            memory = view.completeMemory();
            base = view.structOffset();
            return this;
        }

        @Override
        public long size() {
            return Packer.size(identity, Storage.MESSAGE, memory, base);
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            Packer.pack(identity, Storage.MESSAGE, memory, base, buffer);
            return true;
        }
    }
}
