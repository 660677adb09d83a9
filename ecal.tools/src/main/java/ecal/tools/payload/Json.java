package ecal.tools.payload;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import com.google.gson.Strictness;
import com.google.gson.ToNumberPolicy;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON for trees of maps, collections, texts, numbers, booleans and nulls. */
public final class Json {
    private static final JsonSerializer<Number> FINITE_OR_TEXT = (number, _, _) ->
            Double.isFinite(number.doubleValue()) ? new JsonPrimitive(number) : new JsonPrimitive(number.toString());
    private static final Gson GSON = new GsonBuilder()
            .serializeNulls()
            .disableHtmlEscaping()
            .setStrictness(Strictness.STRICT)
            .setObjectToNumberStrategy(ToNumberPolicy.LAZILY_PARSED_NUMBER)
            .registerTypeAdapter(Double.class, FINITE_OR_TEXT)
            .registerTypeAdapter(Float.class, FINITE_OR_TEXT)
            .create();

    private Json() {}

    /** One line without control characters. NaN and the infinities become texts, as in protobuf's JSON. */
    public static String write(@Nullable Object tree) {
        return escapeControls(GSON.toJson(tree));
    }

    /** An object that keeps its order, from names and values in turn. */
    public static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            object.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
        }
        return object;
    }

    /** Replaces what could steer a terminal or reorder a line by JSON's escapes, so JSON keeps its meaning. */
    public static String escapeControls(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int type = Character.getType(c);
            if (type == Character.CONTROL
                    || type == Character.FORMAT
                    || type == Character.LINE_SEPARATOR
                    || type == Character.PARAGRAPH_SEPARATOR) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }

    /** Throws an {@link IllegalArgumentException} for anything but strict JSON, and for a name that an object has twice. */
    public static @Nullable Object read(String text) {
        JsonReader reader = GSON.newJsonReader(new StringReader(text));
        try {
            Object tree = read(reader);
            if (reader.peek() != JsonToken.END_DOCUMENT) {
                throw new IOException("There is more");
            }
            return tree;
        } catch (IOException e) {
            String place = String.valueOf(e.getMessage()).replaceAll("(?s).*?( at line \\d+ column \\d+|$).*", "$1");
            throw new IllegalArgumentException("it is not JSON" + place + "; names and texts need double quotes", e);
        }
    }

    /** The reader limits the depth. */
    private static @Nullable Object read(JsonReader reader) throws IOException {
        return switch (reader.peek()) {
            case BEGIN_OBJECT -> {
                Map<String, @Nullable Object> object = new LinkedHashMap<>();
                for (reader.beginObject(); reader.hasNext(); ) {
                    String name = reader.nextName();
                    if (object.containsKey(name)) {
                        throw new IllegalArgumentException("'" + name + "' is given twice");
                    }
                    object.put(name, read(reader));
                }
                reader.endObject();
                yield object;
            }
            case BEGIN_ARRAY -> {
                List<@Nullable Object> list = new ArrayList<>();
                for (reader.beginArray(); reader.hasNext(); ) {
                    list.add(read(reader));
                }
                reader.endArray();
                yield list;
            }
            default -> GSON.getAdapter(Object.class).read(reader);
        };
    }
}
