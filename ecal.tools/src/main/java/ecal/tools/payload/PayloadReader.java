package ecal.tools.payload;

import ecal.api.codec.Decoder;
import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decodes any payload by its announced type, and falls back on hex. Thread-safe; a reader is for one thread. */
public final class PayloadReader implements Decoder<Decoded> {
    /** Protobuf parses a whole message at once, into many times its size. */
    private static final long MAX_PROTOBUF_BYTES = 16 << 20;

    private final int maxValues;
    private final int maxBytes;

    /** A tree has at most {@code maxValues} values, and {@code maxBytes} of text and bytes in all. */
    public PayloadReader(int maxValues, int maxBytes) {
        this.maxValues = maxValues;
        this.maxBytes = maxBytes;
    }

    @Override
    public DataType type() {
        return DataType.NONE;
    }

    @Override
    public Function<MemorySegment, Decoded> readerFor(DataType announced) {
        return readerFor(announced, Configuration.defaults().limits());
    }

    /** Refuses no type and no payload. */
    @Override
    public Function<MemorySegment, Decoded> readerFor(DataType announced, Limits limits) {
        Format format = Format.of(announced);
        try {
            return switch (format) {
                case TEXT -> this::text;
                case HEX -> payload -> hex(payload, null);
                case STRUCT -> tree(format, Structs.dynamic().readerFor(announced, limits));
                case PROTOBUF -> tree(format, Protobuf.dynamic().readerFor(announced, limits));
            };
        } catch (RuntimeException e) {
            return payload -> hex(payload, e.getMessage());
        }
    }

    private Function<MemorySegment, Decoded> tree(Format format, Function<MemorySegment, ?> parser) {
        return payload -> {
            if (format == Format.PROTOBUF && payload.byteSize() > MAX_PROTOBUF_BYTES) {
                return hex(payload, "protobuf messages are decoded up to " + MAX_PROTOBUF_BYTES + " bytes");
            }
            try {
                BoundedTree tree = new BoundedTree(maxValues, maxBytes);
                Object value = tree.copy(parser.apply(payload));
                return new Decoded(format.name().toLowerCase(Locale.ROOT), value, tree.isTruncated(), null);
            } catch (RuntimeException e) {
                return hex(payload, e.getMessage());
            }
        };
    }

    private Decoded text(MemorySegment payload) {
        String text = new String(start(payload), StandardCharsets.UTF_8);
        return new Decoded("text", text, payload.byteSize() > maxBytes, null);
    }

    private Decoded hex(MemorySegment payload, @Nullable String problem) {
        return new Decoded("hex", HexFormat.of().formatHex(start(payload)), payload.byteSize() > maxBytes, problem);
    }

    private byte[] start(MemorySegment payload) {
        return payload.asSlice(0, Math.min(payload.byteSize(), maxBytes)).toArray(ValueLayout.JAVA_BYTE);
    }
}
