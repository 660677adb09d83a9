package ecal.tools.payload;

import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compares whole payloads, each decoded by its own type. Not thread-safe. */
public final class PayloadComparison {
    private final Tolerance tolerance;
    private final Set<String> ignored;
    private final Map<DataType, Format> formats = new HashMap<>();
    private final Map<DataType, Function<MemorySegment, ?>> parsers = new HashMap<>();

    /** The fields to ignore are paths without indices, such as {@code points.stamp}. */
    public PayloadComparison(Tolerance tolerance, Set<String> ignored) {
        this.tolerance = tolerance;
        this.ignored = ignored;
    }

    /** Null if they are equal. */
    public @Nullable Difference first(DataType typeA, MemorySegment a, DataType typeB, MemorySegment b) {
        boolean sameType = typeA.equals(typeB);
        if (!sameType && !areAlike(typeA, typeB)) {
            return Difference.in("type", name(typeA, typeB), name(typeB, typeA));
        }
        Format format = format(typeA);
        boolean hasValues = format == Format.PROTOBUF || format == Format.STRUCT || Types.isJson(typeA);
        boolean sameBytes = a.mismatch(b) < 0;
        if (sameBytes && (sameType || !hasValues)) {
            return null;
        }
        if (!hasValues) {
            return format == Format.TEXT ? Difference.inText(null, a, b) : Difference.inBytes(null, a, b, null);
        }
        try {
            return new TreeComparison(tolerance, ignored, format == Format.STRUCT)
                    .first(parse(typeA, a), parse(typeB, b));
        } catch (RuntimeException e) {
            String problem = String.valueOf(e.getMessage());
            return sameBytes
                    ? new Difference("type", null, null, name(typeA, typeB), name(typeB, typeA), problem)
                    : Difference.inBytes(null, a, b, problem);
        }
    }

    /** Two programs may describe one type in other bytes. That matters only where the values cannot be compared. */
    private boolean areAlike(DataType a, DataType b) {
        if (format(a) != format(b) || Types.isJson(a) != Types.isJson(b)) {
            return false;
        }
        return format(a) == Format.TEXT || (a.name().equals(b.name()) && (format(a) != Format.HEX || Types.isJson(a)));
    }

    private static String name(DataType type, DataType other) {
        String name = type.isUnspecified() ? "no type" : type.toString();
        if (!type.toString().equals(other.toString())) {
            return name;
        }
        String hash = Types.descriptorHash(type);
        return name + (hash == null ? " without a descriptor" : " with the descriptor " + hash.substring(0, 8));
    }

    private Format format(DataType type) {
        return formats.computeIfAbsent(type, Format::of);
    }

    private @Nullable Object parse(DataType type, MemorySegment payload) {
        return Types.isJson(type)
                ? parseJson(payload)
                : parsers.computeIfAbsent(type, this::parser).apply(payload);
    }

    private Function<MemorySegment, ?> parser(DataType type) {
        return format(type) == Format.STRUCT
                ? Structs.dynamic().readerFor(type)
                : PayloadReader.protobuf(type, Configuration.defaults().limits());
    }

    /** A lenient decoder would make all wrong bytes the same character. */
    private static @Nullable Object parseJson(MemorySegment payload) {
        try {
            return Json.read(StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(payload.asByteBuffer())
                    .toString());
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("it is not UTF-8", e);
        }
    }
}
