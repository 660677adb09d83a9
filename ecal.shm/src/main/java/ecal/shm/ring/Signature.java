package ecal.shm.ring;

import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;

/**
 * How both kinds of file begin.
 *
 * <pre>
 * 0  "eCALring" in ASCII
 * 8  format version
 * </pre>
 */
final class Signature {
    private static final long MAGIC = 0x676E69724C414365L;
    private static final long VERSION = 3;

    private Signature() {}

    static void write(MemorySegment memory) {
        Words.set(memory, 0, MAGIC);
        Words.set(memory, Long.BYTES, VERSION);
    }

    static boolean isIn(MemorySegment memory) {
        return Words.get(memory, 0) == MAGIC && Words.get(memory, Long.BYTES) == VERSION;
    }
}
