package ecal.tools.monitor;

import ecal.api.codec.Codec;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.tools.payload.CutList;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import ecal.tools.payload.PayloadReader;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decodes a message into the fields that the page shows as a tree. */
final class MessageView {
    private static final PayloadReader READER = PayloadReader.marking(2000, 4096);

    private MessageView() {}

    static Map<String, Object> of(Tap.Message message, Limits limits) {
        boolean whole = message.payload().byteSize() == message.size();
        Decoded decoded = decode(message, whole, limits);
        return Map.of(
                "id",
                message.id(),
                "publisher",
                message.publisher().toString(),
                "ageMillis",
                (System.nanoTime() - message.receivedNanos()) / 1_000_000,
                "type",
                Labels.of(message.type()),
                "layer",
                Labels.of(message.layer()),
                "clock",
                Long.toUnsignedString(message.clock()),
                "size",
                message.size(),
                "fields",
                fields(decoded, !whole || decoded.truncated() ? "… " + message.size() + " bytes in all" : ""),
                "picture",
                whole ? Pictures.find(message.type(), message.payload(), limits).orElse("") : "",
                "problem",
                whole ? problem(decoded) : "The message is too large to decode. These are its first bytes.");
    }

    private static Decoded decode(Tap.Message message, boolean whole, Limits limits) {
        if (!Types.isJson(message.type())) {
            return READER.readerFor(whole ? message.type() : DataType.NONE, limits)
                    .apply(message.payload());
        }
        Decoded tree = READER.jsonReader().apply(message.payload());
        if (whole && tree.problem() == null) {
            return tree;
        }
        Decoded text = READER.readerFor(Codec.string().type(), limits).apply(message.payload());
        return new Decoded(text.format(), text.value(), text.truncated(), tree.problem());
    }

    private static String problem(Decoded decoded) {
        if (decoded.problem() != null) {
            return "The message cannot be decoded: " + Budget.cut(decoded.problem(), 1024);
        }
        return decoded.truncated() ? "The message is large, so the tree has only a part of it." : "";
    }

    /** The reader marks cuts within a tree; {@code cut} is the mark for a message that is one text or only bytes. */
    private static List<?> fields(Decoded decoded, String cut) {
        return switch (decoded.value()) {
            case Map<?, ?> map -> children(map);
            case String hex
            when decoded.format().equals("hex") -> List.of(field("bytes", hex.replaceAll("..(?!$)", "$0 ") + cut));
            case String text when decoded.format().equals("text") -> List.of(field("text", text + cut));
            case null, default -> List.of(field("value", decoded.value()));
        };
    }

    /** Numbers travel as text too, because JavaScript would round 64-bit integers. */
    private static Object field(String name, @Nullable Object value) {
        return switch (value) {
            case Map<?, ?> map -> Json.object("name", name, "text", "", "children", children(map));
            case List<?> list ->
                Json.object("name", name, "text", "[" + CutList.length(list) + "]", "children", children(list));
            case Number number
            when Double.isFinite(number.doubleValue()) ->
                Json.object("name", name, "text", number.toString(), "number", number.doubleValue());
            case null, default -> Json.object("name", name, "text", String.valueOf(value));
        };
    }

    private static List<?> children(Map<?, ?> map) {
        return map.entrySet().stream()
                .map(entry -> field(String.valueOf(entry.getKey()), entry.getValue()))
                .toList();
    }

    private static List<?> children(List<?> list) {
        Stream<Object> kept =
                IntStream.range(0, list.size()).mapToObj(index -> field(Integer.toString(index), list.get(index)));
        Object cut = list instanceof CutList ? field("…", CutList.length(list) + " elements in all") : null;
        return Stream.concat(kept, Stream.ofNullable(cut)).toList();
    }
}
