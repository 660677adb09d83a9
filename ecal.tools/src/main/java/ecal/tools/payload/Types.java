package ecal.tools.payload;

import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.protobuf.Definitions;
import ecal.api.protobuf.Protobuf;
import ecal.api.service.MethodSignature;
import ecal.api.struct.Structs;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What can be said about announced types without a payload. */
public final class Types {
    private Types() {}

    /** Whether the type claims something, unlike that of raw bytes or of a subscriber that takes any schema. */
    public static boolean isConcrete(DataType type) {
        return !type.isUnspecified() && !type.name().equals("*");
    }

    /** Whether the type is a struct that describes its layout, by which alone it is matched. */
    public static boolean hasLayout(DataType type) {
        return Format.of(type) == Format.STRUCT && type.descriptorSize() > 0;
    }

    /** Whether its messages are JSON. The {@code --json} output has always shown those as hex, and still does. */
    public static boolean isJson(DataType type) {
        return type.encoding().equals("json");
    }

    /** Whether two ends mean the same type, as far as their announcements tell. */
    public static boolean agree(DataType one, DataType other) {
        if (one.isUnspecified() || other.isUnspecified()) {
            return true;
        }
        if (hasLayout(one) && hasLayout(other)) {
            return Structs.refusal(one, other).isEmpty()
                    || Structs.refusal(other, one).isEmpty();
        }
        if (Format.of(one) == Format.TEXT && Format.of(other) == Format.TEXT) {
            return true;
        }
        return (one.encoding().equals(other.encoding())
                        || one.encoding().isEmpty()
                        || other.encoding().isEmpty())
                && (one.name().equals(other.name()) || !isConcrete(one) || !isConcrete(other));
    }

    /** The protobuf files of a type. Throws a {@link ecal.api.core.TypeMismatchException} if they are unusable. */
    public static Definitions definitions(DataType type) {
        return Protobuf.definitions(type, Configuration.defaults().limits());
    }

    /** A method with the types that its service declares. Whatever shows or uses a method's types takes them from here. */
    public static MethodSignature signature(String service, ServiceInfo.MethodInfo method) {
        return Protobuf.resolve(
                service,
                MethodSignature.of(method.name(), method.requestType(), method.responseType()),
                Configuration.defaults().limits());
    }

    /** The type as JSON shows it. */
    public static Map<String, @Nullable Object> describe(DataType type) {
        return Json.object(
                "name",
                type.name(),
                "encoding",
                type.encoding(),
                "descriptor_size",
                type.descriptorSize(),
                "descriptor_sha256",
                descriptorHash(type));
    }

    /** In hex, or null without a descriptor. */
    public static @Nullable String descriptorHash(DataType type) {
        try {
            return type.descriptorSize() == 0
                    ? null
                    : HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(type.descriptor()));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has SHA-256", e);
        }
    }

    /** Text as UTF-8, or JSON as protobuf or a struct. An {@link IllegalArgumentException} says what does not fit. */
    public static byte[] encode(DataType type, String text) {
        if (isJson(type)) {
            var _ = Json.read(text);
            return text.getBytes(StandardCharsets.UTF_8);
        }
        Format format = type.isUnspecified() ? Format.TEXT : Format.of(type);
        if (format != Format.TEXT
                && type.descriptorSize() == 0
                && (format != Format.HEX || type.encoding().isEmpty())) {
            throw new IllegalArgumentException("it is announced without a descriptor; give the bytes with --file");
        }
        return switch (format) {
            case TEXT -> text.getBytes(StandardCharsets.UTF_8);
            case PROTOBUF ->
                ProtobufInput.message(new ProtobufTypes(definitions(type)), Json.read(text))
                        .toByteArray();
            case STRUCT -> struct(type, text);
            case HEX -> throw new IllegalArgumentException("its encoding is unknown; give the bytes with --file");
        };
    }

    private static byte[] struct(DataType type, String json) {
        if (Json.read(json) instanceof Map<?, ?> fields) {
            return Structs.encode(type, fields);
        }
        throw new IllegalArgumentException("a struct takes a JSON object, such as {}");
    }
}
