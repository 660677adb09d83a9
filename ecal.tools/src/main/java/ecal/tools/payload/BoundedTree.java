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

    /** What a text keeps when the budget is spent, so that the name of a format after its pixels still shows. */
    private static final int SHORT_TEXT = 64;

    /** Who reads the tree. */
    enum Style {
        /** A program, for which a mark would be a wrong value. */
        PLAIN,
        /** A person, who must see where something was cut. */
        MARKED,
        /** A person at a terminal, who also wants only the start of lists and bytes. */
        BRIEF
    }

    private final Style style;
    private final int shortText;
    private int values;
    private int bytes;
    private boolean truncated;

    BoundedTree(int values, int bytes, Style style) {
        this.style = style;
        this.values = values;
        this.bytes = bytes;
        shortText = Math.min(SHORT_TEXT, bytes / SHORT_TEXT);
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
            case String text -> text(text);
            case Instant _, Duration _ -> value.toString();
            case ByteString raw -> base64(raw);
            default -> value;
        };
    }

    private String text(String text) {
        int kept = takeBytes(text.length());
        if (kept == text.length()) {
            return text;
        }
        int end = Character.isLowSurrogate(text.charAt(kept)) ? Math.max(0, kept - 1) : kept;
        return text.substring(0, end) + mark(text.length() + " characters");
    }

    private String base64(ByteString raw) {
        int kept = takeBytes(style == Style.BRIEF ? Math.min(raw.size(), BRIEF_BYTES) : raw.size());
        return Base64.getEncoder().encodeToString(raw.substring(0, kept).toByteArray())
                + (kept < raw.size() ? mark(raw.size() + " bytes") : "");
    }

    private Map<String, @Nullable Object> map(Map<?, ?> map) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>();
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            String name = String.valueOf(entry.getKey());
            // A peer chooses the names too, so a long one counts as several values.
            if (!takeValues(1 + name.length() / 64)) {
                if (style != Style.PLAIN) {
                    copy.putIfAbsent("…", map.size() + " fields in all");
                }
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
        int wanted = style == Style.BRIEF ? Math.min(list.size(), BRIEF_ELEMENTS) : list.size();
        while (copy.size() < wanted && values > reserve && takeValues(1)) {
            copy.add(copy(list.get(copy.size())));
        }
        if (copy.size() == list.size()) {
            return copy;
        }
        truncated = true;
        if (style == Style.BRIEF) {
            copy.add(mark(list.size() + " elements"));
        }
        return new CutList(copy, list.size());
    }

    private String mark(String whole) {
        truncated = true;
        return style == Style.PLAIN ? "" : "… " + whole + " in all";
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
        int granted = Math.min(wanted, Math.max(bytes, shortText));
        bytes = Math.max(0, bytes - granted);
        return granted;
    }
}
