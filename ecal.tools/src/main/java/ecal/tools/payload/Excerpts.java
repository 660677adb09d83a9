package ecal.tools.payload;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Shows as much of a value as a line about a difference has room for. */
final class Excerpts {
    private static final int VALUES = 12;
    private static final int BYTES = 8;
    private static final int TEXT_AROUND = 24;

    private Excerpts() {}

    static String ofValue(@Nullable Object value) {
        BoundedTree tree = new BoundedTree(VALUES, 2 * TEXT_AROUND, BoundedTree.Style.PLAIN);
        return Json.write(tree.copy(value)) + (tree.isTruncated() ? "…" : "");
    }

    /** Hex digits from an offset on, or null at the end. */
    static @Nullable String ofBytes(MemorySegment bytes, long offset) {
        long end = Math.min(offset + BYTES, bytes.byteSize());
        return end == offset
                ? null
                : HexFormat.of().formatHex(bytes.asSlice(offset, end - offset).toArray(ValueLayout.JAVA_BYTE))
                        + (end < bytes.byteSize() ? "…" : "");
    }

    /** The characters around an offset into UTF-8, in quotes. */
    static String ofText(MemorySegment text, long offset) {
        long start = startOfCharacter(text, Math.max(0, offset - TEXT_AROUND));
        long end = startOfCharacter(text, Math.min(offset + TEXT_AROUND, text.byteSize()));
        byte[] shown = text.asSlice(start, end - start).toArray(ValueLayout.JAVA_BYTE);
        return (start > 0 ? "…" : "")
                + Json.write(new String(shown, StandardCharsets.UTF_8))
                + (end < text.byteSize() ? "…" : "");
    }

    /** At most three bytes continue a character. */
    private static long startOfCharacter(MemorySegment text, long from) {
        long at = from;
        while (at < Math.min(from + 3, text.byteSize()) && (text.get(ValueLayout.JAVA_BYTE, at) & 0xc0) == 0x80) {
            at++;
        }
        return at;
    }
}
