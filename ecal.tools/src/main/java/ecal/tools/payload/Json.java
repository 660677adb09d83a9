package ecal.tools.payload;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import com.google.gson.Strictness;
import com.google.gson.ToNumberPolicy;
import java.util.HexFormat;
import java.util.LinkedHashMap;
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

    /** Throws an {@link IllegalArgumentException} for anything but strict JSON. */
    public static @Nullable Object read(String text) {
        try {
            return GSON.fromJson(text, Object.class);
        } catch (JsonParseException e) {
            String place = String.valueOf(e.getMessage()).replaceAll("(?s).*?( at line \\d+ column \\d+|$).*", "$1");
            throw new IllegalArgumentException("it is not JSON" + place + "; names and texts need double quotes", e);
        }
    }
}
