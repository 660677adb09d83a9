package ecal.tools.payload;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Empty;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Map;

/**
 * Reads protobuf's wire format and keeps all of it. A {@code DynamicMessage} would not do: it takes the unknown values
 * of a proto2 enum out of their list or map, and replaces the bytes of a string that are not UTF-8.
 */
final class ProtobufParser {
    /** Protobuf's own limit. */
    private static final int MAX_DEPTH = 100;

    private final ProtobufTypes types;
    private final CodedInputStream in;

    private ProtobufParser(ProtobufTypes types, ByteString bytes) {
        this.types = types;
        in = bytes.newCodedInput();
        // Or else each Any inside an Any would be another copy.
        in.enableAliasing(true);
    }

    /** Reads a message that lies {@code depth} levels inside others. Damage is an {@link IllegalArgumentException}. */
    static ProtobufMessage parse(ProtobufTypes types, Descriptor type, ByteString bytes, int depth) {
        try {
            ProtobufMessage message =
                    new ProtobufParser(types, bytes).readInto(new ProtobufMessage(types, type, depth), 0);
            message.checkRequired();
            return message;
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "the payload is not a valid " + type.getFullName() + ": " + e.getMessage(), e);
        }
    }

    /** {@code end} is the tag that closes a group, or 0 for the end of the input. */
    private ProtobufMessage readInto(ProtobufMessage message, int end) throws IOException {
        if (message.depth() > MAX_DEPTH) {
            throw new IOException("it has more than " + MAX_DEPTH + " levels of nesting");
        }
        for (int tag = in.readTag(); tag != end; tag = in.readTag()) {
            int number = WireFormat.getTagFieldNumber(tag);
            int wireType = WireFormat.getTagWireType(tag);
            if (tag == 0) {
                throw new IOException("it ends inside a group");
            }
            FieldDescriptor field = types.field(message.type(), number);
            if (field != null && wireType == field.getLiteType().getWireType()) {
                message.add(field, value(message, field, tag));
            } else if (field != null && field.isPackable() && wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                int outer = in.pushLimit(in.readRawVarint32());
                while (!in.isAtEnd()) {
                    message.add(field, value(message, field, tag));
                }
                in.popLimit(outer);
            } else {
                message.addUnknown(number, unknown(tag, message.depth()));
            }
        }
        return message;
    }

    private Object value(ProtobufMessage parent, FieldDescriptor field, int tag) throws IOException {
        return switch (field.getType()) {
            case DOUBLE -> in.readDouble();
            case FLOAT -> in.readFloat();
            case INT32 -> in.readInt32();
            case INT64 -> in.readInt64();
            case SINT32 -> in.readSInt32();
            case SINT64 -> in.readSInt64();
            case SFIXED32 -> in.readSFixed32();
            case SFIXED64 -> in.readSFixed64();
            case UINT32 -> Integer.toUnsignedLong(in.readUInt32());
            case FIXED32 -> Integer.toUnsignedLong(in.readFixed32());
            case UINT64 -> unsigned(in.readUInt64());
            case FIXED64 -> unsigned(in.readFixed64());
            case BOOL -> in.readBool();
            case BYTES -> in.readBytes();
            case STRING -> {
                ByteString text = in.readBytes();
                yield text.isValidUtf8() ? text.toStringUtf8() : Map.of("not_utf8", text);
            }
            case ENUM -> {
                int number = in.readEnum();
                EnumValueDescriptor constant = field.getEnumType().findValueByNumber(number);
                yield constant == null ? number : constant.getName();
            }
            case GROUP -> readInto(parent.child(field), endOfGroup(tag));
            case MESSAGE -> {
                int outer = in.pushLimit(in.readRawVarint32());
                ProtobufMessage message = readInto(parent.child(field), 0);
                in.popLimit(outer);
                yield message;
            }
        };
    }

    /** The wire does not say whether a number is signed or real, nor whether bytes are text or a message. */
    private Object unknown(int tag, int depth) throws IOException {
        return switch (WireFormat.getTagWireType(tag)) {
            case WireFormat.WIRETYPE_VARINT -> Map.of("varint", unsigned(in.readUInt64()));
            case WireFormat.WIRETYPE_FIXED32 -> Map.of("fixed32", Integer.toUnsignedLong(in.readFixed32()));
            case WireFormat.WIRETYPE_FIXED64 -> Map.of("fixed64", unsigned(in.readFixed64()));
            case WireFormat.WIRETYPE_LENGTH_DELIMITED -> Map.of("bytes", in.readBytes());
            case WireFormat.WIRETYPE_START_GROUP ->
                Map.of(
                        "group",
                        readInto(new ProtobufMessage(types, Empty.getDescriptor(), depth + 1), endOfGroup(tag)));
            default -> throw new IOException("its field " + WireFormat.getTagFieldNumber(tag) + " has a wrong tag");
        };
    }

    private static int endOfGroup(int startTag) {
        return startTag - WireFormat.WIRETYPE_START_GROUP + WireFormat.WIRETYPE_END_GROUP;
    }

    private static Object unsigned(long bits) {
        return bits >= 0 ? bits : new BigInteger(Long.toUnsignedString(bits));
    }
}
