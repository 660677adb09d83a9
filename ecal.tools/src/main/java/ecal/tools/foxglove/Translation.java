package ecal.tools.foxglove;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.protobuf.Definitions;
import ecal.api.struct.Structs;
import ecal.tools.payload.Format;
import ecal.tools.payload.Json;
import ecal.tools.payload.StructLayout;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Base64;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How the messages of a type are shown to viewers.
 *
 * @param schema text, or Base64 for a binary one
 * @param payload makes a message for viewers, which may share the argument's memory; it throws if that cannot be done
 */
record Translation(
        String encoding,
        String schemaName,
        String schemaEncoding,
        String schema,
        UnaryOperator<MemorySegment> payload) {
    private static final String TEXT_FIELD = "text";

    /** The schema's encoding is as MCAP names it, and null without a schema. */
    static Translation of(DataType type, @Nullable String schemaEncoding) {
        try {
            return switch (Format.of(type)) {
                case PROTOBUF -> protobuf(Types.definitions(type));
                case STRUCT -> struct(type);
                case TEXT ->
                    json(
                            type,
                            object(TEXT_FIELD, Map.of("type", "string")),
                            payload -> Json.write(Map.of(TEXT_FIELD, text(payload)))
                                    .getBytes(UTF_8));
                case HEX -> other(type, schemaEncoding);
            };
        } catch (TypeMismatchException _) {
            return bytes(type);
        }
    }

    /** Whether a viewer can read its messages by another's schema. Those of ROS do not name their fields. */
    boolean fits(Translation advertised) {
        return encoding.equals(advertised.encoding)
                && (!encoding.matches("ros1|cdr") || schema.equals(advertised.schema));
    }

    /** The way back, for JSON that a viewer publishes. Throws an {@link IllegalArgumentException} if it does not fit. */
    static byte[] fromJson(DataType type, String json) {
        Format format = Format.of(type);
        if (format != Format.TEXT && format != Format.STRUCT) {
            return Types.encode(type, json);
        }
        Object tree = Json.read(json);
        if (format == Format.STRUCT && tree instanceof Map<?, ?> fields) {
            return Structs.encode(type, StructJson.read(StructLayout.of(type), fields));
        }
        if (format == Format.TEXT
                && tree instanceof Map<?, ?> fields
                && fields.size() == 1
                && fields.get(TEXT_FIELD) instanceof String text) {
            return text.getBytes(UTF_8);
        }
        throw new IllegalArgumentException(
                "it takes " + (format == Format.TEXT ? "{\"text\": \"...\"}" : "a JSON object"));
    }

    /** With all imports, each before its users, and the full name: an announced descriptor may lack either. */
    private static Translation protobuf(Definitions definitions) {
        FileDescriptorSet.Builder files = FileDescriptorSet.newBuilder();
        definitions.files().forEach(file -> files.addFile(file.toProto()));
        return new Translation(
                "protobuf",
                definitions.message().getFullName(),
                "protobuf",
                Base64.getEncoder().encodeToString(files.build().toByteArray()),
                UnaryOperator.identity());
    }

    private static Translation struct(DataType type) {
        StructLayout layout = StructLayout.of(type);
        // A reader is for one thread, and each viewer of a recording has its own.
        ThreadLocal<Function<MemorySegment, Map<String, Object>>> reader =
                ThreadLocal.withInitial(() -> Structs.dynamic().readerFor(type));
        return json(
                type,
                StructJson.schema(layout),
                payload -> StructJson.write(layout, reader.get().apply(payload)));
    }

    /** JSON, and what a recording of ROS or another tool holds. */
    private static Translation other(DataType type, @Nullable String schemaEncoding) {
        String schema = new String(type.descriptor(), UTF_8);
        if (Types.isJson(type)) {
            return new Translation(
                    "json",
                    name(type),
                    "jsonschema",
                    isObjectSchema(schema) ? schema : Json.write(Json.object("type", "object", "properties", Map.of())),
                    Translation::asObject);
        }
        return schemaEncoding == null
                ? bytes(type)
                : switch (type.encoding()) {
                    case "flatb" ->
                        new Translation(
                                "flatbuffer",
                                type.name(),
                                schemaEncoding,
                                Base64.getEncoder().encodeToString(type.descriptor()),
                                UnaryOperator.identity());
                    case "ros1", "cdr" ->
                        new Translation(type.encoding(), type.name(), schemaEncoding, schema, UnaryOperator.identity());
                    default -> bytes(type);
                };
    }

    private static Translation bytes(DataType type) {
        return json(
                type,
                object("data", Json.object("type", "string", "contentEncoding", "base64")),
                payload -> ("{\"data\":\"" + Base64.getEncoder().encodeToString(payload.toArray(ValueLayout.JAVA_BYTE))
                                + "\"}")
                        .getBytes(UTF_8));
    }

    private static Translation json(DataType type, Object schema, Function<MemorySegment, byte[]> payload) {
        return new Translation(
                "json", name(type), "jsonschema", Json.write(schema), payload.andThen(MemorySegment::ofArray)::apply);
    }

    private static Object object(String field, Object schema) {
        return Json.object("type", "object", "properties", Map.of(field, schema));
    }

    private static boolean isObjectSchema(String schema) {
        try {
            return Json.read(schema) instanceof Map<?, ?> map
                    && "object".equals(map.get("type"))
                    && map.get("properties") instanceof Map;
        } catch (IllegalArgumentException _) {
            return false;
        }
    }

    /** A viewer takes only objects. */
    private static MemorySegment asObject(MemorySegment payload) {
        String json = text(payload);
        return json.stripLeading().startsWith("{")
                ? payload
                : MemorySegment.ofArray(("{\"value\":" + Json.write(Json.read(json)) + "}").getBytes(UTF_8));
    }

    private static String name(DataType type) {
        return type.name().isEmpty() ? Types.isJson(type) ? "json" : "bytes" : type.name();
    }

    private static String text(MemorySegment payload) {
        return new String(payload.toArray(ValueLayout.JAVA_BYTE), UTF_8);
    }
}
