package ecal.tools.monitor;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.struct.Structs;
import ecal.tools.payload.Format;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the picture in a message: a JPEG or PNG, or pixels beside a width and a height. */
final class Pictures {
    private static final int MOST_FILE_BYTES = 8 << 20;
    private static final int MOST_VALUES = 2000;
    private static final int DEEPEST = 8;
    /** Of a list of messages. */
    private static final int FIRST_ELEMENTS = 8;

    /** The bytes of a field, read on demand. */
    record Raw(int size, IntUnaryOperator at) {}

    private int visited;

    private Pictures() {}

    /** The first one, as a data URL. */
    static Optional<String> find(DataType type, MemorySegment payload, Limits limits) {
        try {
            return new Pictures()
                    .search(
                            switch (Format.of(type)) {
                                case PROTOBUF ->
                                    Protobuf.dynamic().readerFor(type, limits).apply(payload);
                                case STRUCT ->
                                    Structs.dynamic().readerFor(type, limits).apply(payload);
                                default ->
                                    new Raw(
                                            (int) payload.byteSize(),
                                            index -> Byte.toUnsignedInt(payload.get(ValueLayout.JAVA_BYTE, index)));
                            },
                            0);
        } catch (RuntimeException _) {
            // The tree says why the message cannot be decoded.
            return Optional.empty();
        }
    }

    static String dataUrl(String format, byte[] file) {
        return "data:image/" + format + ";base64," + Base64.getEncoder().encodeToString(file);
    }

    private Optional<String> search(@Nullable Object value, int depth) {
        if (++visited > MOST_VALUES || depth > DEEPEST) {
            return Optional.empty();
        }
        Map<String, Object> fields = new LinkedHashMap<>();
        switch (value) {
            case Message message ->
                message.getAllFields()
                        .forEach((field, member) -> fields.put(field.getName().toLowerCase(Locale.ROOT), member));
            case Map<?, ?> map ->
                map.forEach((name, member) -> fields.put(String.valueOf(name).toLowerCase(Locale.ROOT), member));
            case List<?> list
            when raw(list).isEmpty() -> {
                return first(list.stream().limit(FIRST_ELEMENTS), depth);
            }
            case null, default -> {
                return raw(value).flatMap(Pictures::file);
            }
        }
        return first(fields.values().stream(), depth)
                .or(() -> fields.entrySet().stream()
                        .flatMap(
                                field -> raw(field.getValue())
                                        .flatMap(bytes -> Pixels.bitmap(fields, field.getKey(), bytes))
                                        .stream())
                        .findFirst());
    }

    private Optional<String> first(Stream<?> values, int depth) {
        return values.flatMap(value -> search(value, depth + 1).stream()).findFirst();
    }

    private static Optional<Raw> raw(@Nullable Object value) {
        return Optional.ofNullable(
                switch (value) {
                    case Raw bytes -> bytes;
                    case ByteString bytes -> new Raw(bytes.size(), index -> Byte.toUnsignedInt(bytes.byteAt(index)));
                    case List<?> list
                    when !list.isEmpty() && list.getFirst() instanceof Long ->
                        new Raw(list.size(), index -> ((Long) list.get(index)).intValue());
                    case null, default -> null;
                });
    }

    private static Optional<String> file(Raw bytes) {
        int start = 0;
        for (int i = 0; i < Integer.BYTES && i < bytes.size(); i++) {
            start = start << Byte.SIZE | (bytes.at().applyAsInt(i) & 0xff);
        }
        boolean isPng = start == 0x89504e47;
        if (!(isPng || start >>> Byte.SIZE == 0xffd8ff) || bytes.size() > MOST_FILE_BYTES) {
            return Optional.empty();
        }
        byte[] file = new byte[bytes.size()];
        for (int i = 0; i < file.length; i++) {
            file[i] = (byte) bytes.at().applyAsInt(i);
        }
        return Optional.of(dataUrl(isPng ? "png" : "jpeg", file));
    }
}
