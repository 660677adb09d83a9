package ecal.tests.stress;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Payloads that prove themselves: every word follows from the message's number and the word's place. */
final class Checksummed {
    private static final long MIXER = 0x9E3779B97F4A7C15L;

    private Checksummed() {}

    static void fill(MemorySegment payload, long number) {
        for (long word = 0; word < payload.byteSize() / Long.BYTES; word++) {
            payload.setAtIndex(ValueLayout.JAVA_LONG, word, (number + payload.byteSize()) * MIXER + word);
        }
    }

    static boolean isIntact(MemorySegment payload, long number) {
        for (long word = 0; word < payload.byteSize() / Long.BYTES; word++) {
            if (payload.getAtIndex(ValueLayout.JAVA_LONG, word) != (number + payload.byteSize()) * MIXER + word) {
                return false;
            }
        }
        return true;
    }
}
