package ecal.tools.payload;

import com.google.protobuf.ByteString;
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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decodes any payload by its announced type, and falls back on hex. Thread-safe; a reader is for one thread. */
public final class PayloadReader implements Decoder<Decoded> {
    /** Protobuf and JSON are parsed whole, into many times its size. */
    private static final long MAX_PARSED_BYTES = 16 << 20;

    private final int maxValues;
    private final int maxBytes;
    private final BoundedTree.Style style;
    private final FieldPath path;

    /** A tree has at most {@code maxValues} values, and {@code maxBytes} of text and bytes, beyond which only short texts are whole. */
    public PayloadReader(int maxValues, int maxBytes) {
        this(maxValues, maxBytes, false, FieldPath.WHOLE);
    }

    /** Shows one place of each message, and if {@code brief} only the start of each list, for people to read. */
    public PayloadReader(int maxValues, int maxBytes, boolean brief, FieldPath path) {
        this(maxValues, maxBytes, brief ? BoundedTree.Style.BRIEF : BoundedTree.Style.PLAIN, path);
    }

    private PayloadReader(int maxValues, int maxBytes, BoundedTree.Style style, FieldPath path) {
        this.style = style;
        this.path = path;
        this.maxValues = maxValues;
        this.maxBytes = maxBytes;
    }

    /** Marks where it cuts a field's text or bytes, or the fields of a message. A list that it cuts is a {@link CutList}. */
    public static PayloadReader marking(int maxValues, int maxBytes) {
        return new PayloadReader(maxValues, maxBytes, BoundedTree.Style.MARKED, FieldPath.WHOLE);
    }

    @Override
    public DataType type() {
        return DataType.NONE;
    }

    @Override
    public Function<MemorySegment, Decoded> readerFor(DataType announced) {
        return readerFor(announced, Configuration.defaults().limits());
    }

    /** Refuses no type and no payload, but throws {@link FieldPath.Missing}. */
    @Override
    public Function<MemorySegment, Decoded> readerFor(DataType announced, Limits limits) {
        Format format = Format.of(announced);
        if (!path.isWhole() && Types.isJson(announced)) {
            return jsonReader();
        }
        if (!path.isWhole() && (format == Format.TEXT || format == Format.HEX)) {
            throw new FieldPath.Missing("only protobuf, structs and JSON have fields, and this is "
                    + (announced.isUnspecified() ? "without a type" : announced));
        }
        try {
            return switch (format) {
                case TEXT -> this::text;
                case HEX -> payload -> hex(payload, null);
                case STRUCT -> tree("struct", Structs.dynamic().readerFor(announced, limits));
                case PROTOBUF -> tree("protobuf", protobuf(announced, limits));
            };
        } catch (RuntimeException e) {
            return payload -> hex(payload, e.getMessage());
        }
    }

    /** Reads messages that are JSON. */
    public Function<MemorySegment, Decoded> jsonReader() {
        return tree("json", PayloadReader::parseJson);
    }

    private Function<MemorySegment, Decoded> tree(
            String format, Function<MemorySegment, ? extends @Nullable Object> parser) {
        return payload -> {
            if (!format.equals("struct") && payload.byteSize() > MAX_PARSED_BYTES) {
                return hex(payload, format + " messages are decoded up to " + MAX_PARSED_BYTES + " bytes");
            }
            try {
                BoundedTree tree = new BoundedTree(maxValues, maxBytes, style);
                Object value = tree.copy(path.select(parser.apply(payload), !format.equals("json")));
                return new Decoded(format, value, tree.isTruncated(), null);
            } catch (FieldPath.Missing e) {
                throw e;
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

    static Function<MemorySegment, ProtobufMessage> protobuf(DataType announced, Limits limits) {
        ProtobufTypes types = new ProtobufTypes(Protobuf.definitions(announced, limits));
        return payload -> ProtobufParser.parse(types, types.root(), ByteString.copyFrom(payload.asByteBuffer()), 0);
    }

    private static @Nullable Object parseJson(MemorySegment payload) {
        return Json.read(new String(payload.toArray(ValueLayout.JAVA_BYTE), StandardCharsets.UTF_8));
    }
}
