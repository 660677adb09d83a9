package ecal.tools.foxglove;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.JsonWriter;
import ecal.tools.payload.Json;
import ecal.tools.payload.StructLayout;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A struct in the JSON that the viewers understand. They know no lists of lists, so those are flat; bytes are Base64, a time is
 * {@code sec} and {@code nsec}, and a number that is not finite is null.
 */
final class StructJson {
    private static final int MAX_CHARACTERS = 48 << 20;
    private static final long NANOS = 1_000_000_000;

    private final StringWriter text = new StringWriter();
    private final JsonWriter out = new JsonWriter(text);

    private StructJson() {}

    static Object schema(StructLayout layout) {
        Map<String, Object> properties = new LinkedHashMap<>();
        for (StructLayout.Field field : layout.fields()) {
            Object element = field.nested() != null
                    ? schema(field.nested())
                    : switch (field.kind()) {
                        case "bool" -> Map.of("type", "boolean");
                        case "utf8", "enum" -> Map.of("type", "string");
                        case "f32", "f64" -> Map.of("type", "number");
                        case "instant", "duration" ->
                            Json.object(
                                    "type",
                                    "object",
                                    "title",
                                    field.kind().replace("instant", "time"),
                                    "properties",
                                    Json.object("sec", Map.of("type", "integer"), "nsec", Map.of("type", "integer")));
                        default -> Map.of("type", "integer");
                    };
            properties.put(
                    field.name(),
                    field.isBytes()
                            ? Json.object("type", "string", "contentEncoding", "base64")
                            : field.dimensions().isEmpty() ? element : Json.object("type", "array", "items", element));
        }
        return Json.object("type", "object", "title", layout.name(), "properties", properties);
    }

    static byte[] write(StructLayout layout, Map<?, ?> values) {
        try {
            StructJson json = new StructJson();
            json.struct(layout, values);
            return json.text.toString().getBytes(UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The way back, to what {@link ecal.api.struct.Structs#encode} takes. What does not fit stays, for that to refuse. */
    static Map<Object, @Nullable Object> read(StructLayout layout, Map<?, ?> values) {
        Map<Object, @Nullable Object> plain = new LinkedHashMap<>(values);
        layout.fields()
                .forEach(field ->
                        plain.computeIfPresent(field.name(), (_, value) -> read(field, field.dimensions(), value)));
        return plain;
    }

    private static Object read(StructLayout.Field field, List<Integer> dimensions, Object value) {
        return switch (value) {
            case String base64 when field.isBytes() -> Base64.getDecoder().decode(base64);
            case List<?> list
            when !dimensions.isEmpty() && list.stream().allMatch(Objects::nonNull) -> {
                List<Integer> inner = dimensions.subList(1, dimensions.size());
                boolean flat = !inner.isEmpty() && !list.isEmpty() && !(list.getFirst() instanceof List);
                Stream<?> elements = flat
                        ? list.stream()
                                .gather(Gatherers.windowFixed(
                                        Math.min(list.size(), inner.stream().reduce(1, Math::multiplyExact))))
                        : list.stream();
                yield elements.map(element -> read(field, inner, element)).toList();
            }
            case Map<?, ?> map when field.nested() != null -> read(field.nested(), map);
            case Map<?, ?> map
            when field.kind().matches("instant|duration")
                    && map.get("sec") instanceof Number seconds
                    && map.get("nsec") instanceof Number nanos ->
                Math.addExact(Math.multiplyExact(seconds.longValue(), NANOS), nanos.longValue());
            default -> value;
        };
    }

    private void struct(StructLayout layout, Map<?, ?> values) throws IOException {
        out.beginObject();
        for (StructLayout.Field field : layout.fields()) {
            out.name(field.name());
            if (field.isBytes() && values.get(field.name()) instanceof List<?> list) {
                requireRoom(4L * list.size() / 3);
                byte[] bytes = new byte[list.size()];
                for (int i = 0; i < bytes.length; i++) {
                    bytes[i] = ((Number) list.get(i)).byteValue();
                }
                out.jsonValue('"' + Base64.getEncoder().encodeToString(bytes) + '"');
            } else if (field.dimensions().isEmpty()) {
                value(field, values.get(field.name()));
            } else {
                out.beginArray();
                value(field, values.get(field.name()));
                out.endArray();
            }
        }
        out.endObject();
    }

    private void value(StructLayout.Field field, @Nullable Object value) throws IOException {
        requireRoom(0);
        switch (value) {
            case List<?> list -> {
                for (Object element : list) {
                    value(field, element);
                }
            }
            case Map<?, ?> map -> struct(Objects.requireNonNull(field.nested()), map);
            case Instant time -> time(time.getEpochSecond(), time.getNano());
            case Duration time -> time(time.getSeconds(), time.getNano());
            case Boolean truth -> out.value(truth);
            case Number number when Double.isFinite(number.doubleValue()) -> out.jsonValue(number.toString());
            case String words -> out.value(words);
            case null, default -> out.nullValue();
        }
    }

    private void time(long seconds, int nanos) throws IOException {
        out.beginObject().name("sec").value(seconds).name("nsec").value(nanos).endObject();
    }

    private void requireRoom(long more) {
        if (text.getBuffer().length() + more > MAX_CHARACTERS) {
            throw new IllegalArgumentException("as JSON it has more than 48 MiB");
        }
    }
}
