package ecal.tools.payload;

import com.google.protobuf.ByteString;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Walks two decoded messages side by side, to their ends or to the first difference.
 *
 * @param ignored paths without indices
 * @param lossyText whether the decoder replaces bytes that are not UTF-8
 */
record TreeComparison(Tolerance tolerance, Set<String> ignored, boolean lossyText) {
    private static final Tolerance EXACT = new Tolerance("0");

    /** Unlike null, which JSON has as a value. */
    private static final Object ABSENT = new Object();

    /** A name, or else an index, below a parent. It becomes text only when needed, since an array has millions. */
    private record Place(@Nullable Place parent, @Nullable String name, int index) {
        String path(boolean withIndices) {
            String above = parent == null ? "" : parent.path(withIndices);
            if (name == null) {
                return withIndices ? above + "[" + index + "]" : above;
            }
            if (name.matches("[^.\\[\\]]+")) {
                return above.isEmpty() ? name : above + "." + name;
            }
            return above + (name.startsWith("[") ? name : "[" + name + "]");
        }
    }

    /** Null if they are equal. Throws an {@link IllegalArgumentException} if it cannot tell. */
    @Nullable
    Difference first(@Nullable Object a, @Nullable Object b) {
        return first(null, a, b);
    }

    private @Nullable Difference first(@Nullable Place place, @Nullable Object a, @Nullable Object b) {
        return switch (a) {
            case ProtobufMessage x when b instanceof ProtobufMessage y -> members(place, x.fields(), y.fields(), true);
            case Map<?, ?> x when b instanceof Map<?, ?> y -> members(place, x, y, false);
            case List<?> x when b instanceof List<?> y -> elements(place, x, y);
            case Number x when b instanceof Number y -> tolerance.admits(x, y) ? null : values(place, a, b);
            case String x when b instanceof String y -> texts(place, x, y);
            case ByteString x
            when b instanceof ByteString y ->
                x.equals(y)
                        ? null
                        : Difference.inBytes(
                                path(place),
                                MemorySegment.ofBuffer(x.asReadOnlyByteBuffer()),
                                MemorySegment.ofBuffer(y.asReadOnlyByteBuffer()),
                                null);
            case null, default -> Objects.equals(a, b) ? null : values(place, a, b);
        };
    }

    private @Nullable Difference members(@Nullable Place parent, Map<?, ?> a, Map<?, ?> b, boolean areFields) {
        Set<Object> keys = new LinkedHashSet<>(a.keySet());
        keys.addAll(b.keySet());
        for (Object key : keys) {
            String name = key.toString();
            Place place = new Place(parent, name, 0);
            if (!ignored.isEmpty() && ignored.contains(place.path(false))) {
                continue;
            }
            // An unknown field goes by its number. Its values are bits, whose distance means nothing.
            TreeComparison rules = areFields && Character.isDigit(name.charAt(0))
                    ? new TreeComparison(EXACT, ignored, lossyText)
                    : this;
            Difference found = rules.first(
                    place, a.containsKey(key) ? a.get(key) : ABSENT, b.containsKey(key) ? b.get(key) : ABSENT);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    private @Nullable Difference elements(@Nullable Place parent, List<?> a, List<?> b) {
        Difference found = null;
        for (int i = 0; found == null && i < Math.max(a.size(), b.size()); i++) {
            found = first(
                    new Place(parent, null, i), i < a.size() ? a.get(i) : ABSENT, i < b.size() ? b.get(i) : ABSENT);
        }
        return found;
    }

    private @Nullable Difference texts(@Nullable Place place, String a, String b) {
        if (!a.equals(b)) {
            return Difference.inText(
                    path(place),
                    MemorySegment.ofArray(a.getBytes(StandardCharsets.UTF_8)),
                    MemorySegment.ofArray(b.getBytes(StandardCharsets.UTF_8)));
        }
        if (lossyText && a.indexOf('\ufffd') >= 0) {
            throw new IllegalArgumentException(path(place) + " is not UTF-8");
        }
        return null;
    }

    private static Difference values(@Nullable Place place, @Nullable Object a, @Nullable Object b) {
        return new Difference("payload", path(place), null, shown(a), shown(b), null);
    }

    private static @Nullable String shown(@Nullable Object value) {
        return ABSENT.equals(value) ? null : Excerpts.ofValue(value);
    }

    private static @Nullable String path(@Nullable Place place) {
        return place == null ? null : place.path(true);
    }
}
