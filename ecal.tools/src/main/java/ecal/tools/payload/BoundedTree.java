package ecal.tools.payload;

import com.google.protobuf.ByteString;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Copies one struct or protobuf message into plain maps and lists, until its budget is spent. */
final class BoundedTree {
    /** What a brief tree keeps of a long list, and of many bytes. */
    private static final int BRIEF_ELEMENTS = 16;

    private static final int BRIEF_BYTES = 48;

    private final boolean brief;
    private int values;
    private int bytes;
    private boolean truncated;

    BoundedTree(int values, int bytes, boolean brief) {
        this.brief = brief;
        this.values = values;
        this.bytes = bytes;
    }

    boolean isTruncated() {
        return truncated;
    }

    @Nullable
    Object copy(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case ProtobufMessage message -> map(message.fields());
            case Map<?, ?> map -> map(map);
            case List<?> list -> list(list);
            case String text -> text.substring(0, takeBytes(text.length()));
            case Instant _, Duration _ -> value.toString();
            case ByteString raw
            when brief && raw.size() > BRIEF_BYTES ->
                copy(raw.substring(0, BRIEF_BYTES)) + shortened(raw.size() + " bytes");
            case ByteString raw ->
                Base64.getEncoder()
                        .encodeToString(raw.substring(0, takeBytes(raw.size())).toByteArray());
            default -> value;
        };
    }

    private Map<String, @Nullable Object> map(Map<?, ?> map) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>();
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            String name = String.valueOf(entry.getKey());
            // A peer chooses the names too, so a long one counts as several values.
            if (!takeValues(1 + name.length() / 64)) {
                break;
            }
            copy.put(name, copy(entry.getValue()));
        }
        return copy;
    }

    /** A list takes half of what is left at most, so that the fields after a large array still show. */
    private List<@Nullable Object> list(List<?> list) {
        List<@Nullable Object> copy = new ArrayList<>();
        int reserve = values / 2;
        int wanted = brief ? Math.min(list.size(), BRIEF_ELEMENTS) : list.size();
        while (copy.size() < wanted && values > reserve && takeValues(1)) {
            copy.add(copy(list.get(copy.size())));
        }
        if (copy.size() == list.size()) {
            return copy;
        }
        truncated = true;
        if (brief) {
            copy.add(shortened(list.size() + " elements"));
        }
        return new CutList(copy, list.size());
    }

    private String shortened(String whole) {
        truncated = true;
        return "… " + whole + " in all";
    }

    private boolean takeValues(int count) {
        if (count > values) {
            truncated = true;
            return false;
        }
        values -= count;
        return true;
    }

    private int takeBytes(int wanted) {
        int granted = Math.min(wanted, bytes);
        bytes -= granted;
        truncated |= granted < wanted;
        return granted;
    }
}
