package ecal.tools.payload;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The first place where two messages, A and B, are not the same.
 *
 * @param part {@code payload}, or what else of a message differs, such as {@code type}
 * @param field a path in the payload, or null for the whole
 * @param offset of the first differing byte in text or bytes, or null
 * @param a what A has there, shortened for people, or null if it has nothing
 * @param b the same for B
 * @param problem why only the bytes could be compared, so that the values may be equal after all; or null
 */
public record Difference(
        String part,
        @Nullable String field,
        @Nullable Long offset,
        @Nullable String a,
        @Nullable String b,
        @Nullable String problem) {

    /** One outside the payload. */
    public static Difference in(String part, @Nullable String a, @Nullable String b) {
        return new Difference(part, null, null, a, b, null);
    }

    /** The bytes must differ. */
    static Difference inBytes(@Nullable String field, MemorySegment a, MemorySegment b, @Nullable String problem) {
        long offset = a.mismatch(b);
        return new Difference(
                "payload", field, offset, Excerpts.ofBytes(a, offset), Excerpts.ofBytes(b, offset), problem);
    }

    static Difference inText(@Nullable String field, MemorySegment a, MemorySegment b) {
        // JSON can hold halves of surrogate pairs, which all have the same UTF-8.
        long offset = Math.max(0, a.mismatch(b));
        return new Difference("payload", field, offset, Excerpts.ofText(a, offset), Excerpts.ofText(b, offset), null);
    }

    /** Such as {@code pose.x: 1.5 in A, 1.7 in B}. */
    public String describe() {
        return (field == null ? part.replace('_', ' ') : field) + (offset == null ? "" : ", byte " + offset) + ": "
                + (a == null ? "nothing" : a) + " in A, " + (b == null ? "nothing" : b) + " in B";
    }
}
