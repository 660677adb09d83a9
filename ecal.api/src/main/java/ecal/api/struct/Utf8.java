package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/** Measures and writes a field's text without the array that {@code String.getBytes} would allocate. */
final class Utf8 {
    private Utf8() {}

    /** The number of bytes, if C can read the text back unchanged. */
    static long length(String field, String text) {
        long length = 0;
        for (int i = 0; i < StructFields.checkPresent(field, text).length(); ) {
            int point = text.codePointAt(i);
            if (point == 0 || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE)) {
                throw new IllegalArgumentException(field + " cannot hold a NUL character or an unpaired surrogate");
            }
            length += width(point);
            i += Character.charCount(point);
        }
        return length;
    }

    /** Writes text whose {@link #length} was checked. */
    static void write(String text, MemorySegment memory, long offset) {
        long at = offset;
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            int following = width(point) - 1;
            int lead = following == 0 ? 0 : 0xFF80 >> following;
            memory.set(StructFields.BYTE, at++, (byte) (lead | (point >> (6 * following))));
            while (following-- > 0) {
                memory.set(StructFields.BYTE, at++, (byte) (0x80 | ((point >> (6 * following)) & 0x3F)));
            }
            i += Character.charCount(point);
        }
    }

    private static int width(int point) {
        if (point < 0x800) {
            return point < 0x80 ? 1 : 2;
        }
        return point < 0x10000 ? 3 : 4;
    }
}
