package ecal.tools.payload;

import com.google.protobuf.ByteString;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A place in a message, such as {@code pose.points[2].x}. Immutable. */
public final class FieldPath {
    /** The message itself. */
    public static final FieldPath WHOLE = new FieldPath(List.of());

    private static final Pattern STEP = Pattern.compile("\\G(?:(?:^\\.?|\\.)([^.\\[\\]]+)|\\.?(\\[[^\\]]*]))");

    /** With their brackets, which tell an extension from a field of the same name. */
    private final List<String> steps;

    /** The messages have no such place, as opposed to one that this message leaves empty. */
    public static final class Missing extends RuntimeException {
        private static final long serialVersionUID = 1;

        Missing(String message) {
            super(message);
        }

        static Missing among(String name, Collection<?> known) {
            return new Missing("found no field '" + name + "', only "
                    + known.stream().limit(50).toList());
        }
    }

    private FieldPath(List<String> steps) {
        this.steps = steps;
    }

    /** Throws an {@link IllegalArgumentException} for anything else than names, with dots or in brackets, and indices. */
    public static FieldPath parse(String text) {
        List<String> steps = new ArrayList<>();
        int end = 0;
        for (Matcher step = STEP.matcher(text); step.find(); end = step.end()) {
            steps.add(Objects.requireNonNullElse(step.group(1), step.group(2)));
        }
        if (steps.isEmpty() || end < text.length()) {
            throw new IllegalArgumentException("'" + text + "' is not a path, such as pose.points[2].x");
        }
        return new FieldPath(steps);
    }

    boolean isWhole() {
        return steps.isEmpty();
    }

    /** Null if a field on the way is unset, or a list or map lacks the element. {@code hasSchema} is false for JSON. */
    @Nullable
    Object select(@Nullable Object message, boolean hasSchema) {
        Object value = message;
        for (String written : steps) {
            String step = written.startsWith("[") ? written.substring(1, written.length() - 1) : written;
            value = switch (value) {
                case null -> null;
                case ProtobufMessage fields -> fields.select(written, step);
                case Map<?, ?> map ->
                    member(
                            map,
                            step,
                            hasSchema && !(message instanceof ProtobufMessage) ? map.keySet() : List.of(step));
                case List<?> list when step.matches("-?\\d{1,9}") -> element(list, Integer.parseInt(step));
                case ByteString bytes
                when step.matches("-?\\d{1,9}") ->
                    element(
                            new AbstractList<Integer>() {
                                @Override
                                public Integer get(int index) {
                                    return Byte.toUnsignedInt(bytes.byteAt(index));
                                }

                                @Override
                                public int size() {
                                    return bytes.size();
                                }
                            },
                            Integer.parseInt(step));
                default -> {
                    if (hasSchema) {
                        throw new Missing("found no field '" + step + "' in "
                                + (value instanceof List ? "a list; give an index, such as [0]" : "a single value"));
                    }
                    yield null;
                }
            };
        }
        return value;
    }

    private static @Nullable Object member(Map<?, ?> members, String name, Collection<?> known) {
        if (!known.contains(name)) {
            throw Missing.among(name, known);
        }
        return members.entrySet().stream()
                .filter(member -> String.valueOf(member.getKey()).equals(name))
                .findFirst()
                .map(Map.Entry::getValue)
                .orElse(null);
    }

    /** A negative index counts from the end. */
    private static @Nullable Object element(List<?> list, int index) {
        int place = index < 0 ? list.size() + index : index;
        return place >= 0 && place < list.size() ? list.get(place) : null;
    }
}
