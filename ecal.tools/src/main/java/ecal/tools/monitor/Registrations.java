package ecal.tools.monitor;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Prints the registrations of a topic's ends by field number. Protobuf's own printer would unfold the whole descriptor,
 * to any depth, and take many names for messages.
 */
final class Registrations {
    private static final int MOST_ENDS = 16;
    private static final int MOST_CHARACTERS = 16_384;
    private static final int MOST_BYTES = 32;
    private static final int DEEPEST = 4;
    private static final int LARGEST_UNFOLDED_AT_DEPTH = 64;

    private Registrations() {}

    static List<Map<String, String>> of(Snapshot snapshot, Predicate<TopicInfo> wanted) {
        return Stream.concat(snapshot.publishers().stream(), snapshot.subscribers().stream())
                .filter(wanted)
                .limit(MOST_ENDS)
                .map(end -> Map.of(
                        "id", end.id().toString(),
                        "title", Labels.of(end.kind()) + " in " + Labels.process(end),
                        "text", end.registration().map(Registrations::print).orElse("Not announced yet.")))
                .toList();
    }

    private static String print(byte[] registration) {
        StringBuilder text = new StringBuilder();
        try {
            printFields(UnknownFieldSet.parseFrom(registration), 0, text);
        } catch (InvalidProtocolBufferException _) {
            return hex(ByteString.copyFrom(registration));
        }
        return Budget.cut(text.toString(), MOST_CHARACTERS);
    }

    private static void printFields(UnknownFieldSet fields, int depth, StringBuilder text) {
        String indent = "  ".repeat(depth);
        fields.asMap()
                .forEach((number, field) -> Stream.of(
                                field.getVarintList(),
                                field.getFixed32List(),
                                field.getFixed64List(),
                                field.getLengthDelimitedList())
                        .<Object>flatMap(List::stream)
                        .takeWhile(_ -> text.length() <= MOST_CHARACTERS)
                        .forEach(value -> {
                            text.append(indent).append(number).append(": ");
                            if (value instanceof ByteString bytes) {
                                printBytes(bytes, depth, text);
                            } else {
                                text.append(value);
                            }
                            text.append('\n');
                        }));
    }

    /** The wire format does not tell texts, messages and bytes apart, so this guesses. */
    private static void printBytes(ByteString bytes, int depth, StringBuilder text) {
        if (bytes.isValidUtf8() && bytes.toStringUtf8().chars().noneMatch(Character::isISOControl)) {
            text.append('"').append(Budget.cut(bytes.toStringUtf8(), 1024)).append('"');
            return;
        }
        // Of the fields below the second level only a descriptor is large.
        if (depth >= DEEPEST || (depth >= 2 && bytes.size() > LARGEST_UNFOLDED_AT_DEPTH)) {
            text.append(hex(bytes));
            return;
        }
        try {
            UnknownFieldSet nested = UnknownFieldSet.parseFrom(bytes);
            text.append("{\n");
            printFields(nested, depth + 1, text);
            text.repeat("  ", depth).append('}');
        } catch (InvalidProtocolBufferException _) {
            text.append(hex(bytes));
        }
    }

    private static String hex(ByteString bytes) {
        byte[] start = bytes.substring(0, Math.min(bytes.size(), MOST_BYTES)).toByteArray();
        return HexFormat.of().formatHex(start) + (start.length < bytes.size() ? "… (" + bytes.size() + " bytes)" : "");
    }
}
