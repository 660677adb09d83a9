package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;

/**
 * What the ring's three kinds of file have in common.
 *
 * <pre>
 * 0  u64  "eCALring" in ASCII
 * 8  u64  format version
 * </pre>
 */
final class RingFiles {
    static final long VERSION = 1;

    private static final long MAGIC = 0x676E69724C414365L;
    private static final int VERSION_OFFSET = 8;

    private RingFiles() {}

    /** Creates a file that peers write to as well. */
    static Mapping createShared(String name, long size, int mode) {
        ShmFile file = ShmFile.create(name, mode);
        try (file) {
            file.allocate(size);
            return stamp(Mapping.exactly(file, size));
        } catch (EcalException e) {
            ShmFile.unlink(name);
            throw e;
        }
    }

    static Mapping openShared(String name, long size) {
        try (ShmFile file = ShmFile.open(name, true)) {
            return check(name, Mapping.exactly(file, checkLength(file, size)));
        }
    }

    static Mapping stamp(Mapping mapping) {
        Words.set(mapping.memory(), 0, MAGIC);
        Words.set(mapping.memory(), VERSION_OFFSET, VERSION);
        return mapping;
    }

    static long checkLength(ShmFile file, long least) {
        if (file.length() < least) {
            throw ShmFile.failure("use", file.name(), "it is shorter than its layout");
        }
        return least;
    }

    /** Returns the mapping, or closes it and throws. */
    static Mapping check(String name, Mapping mapping) {
        if (Words.get(mapping.memory(), 0) != MAGIC || Words.get(mapping.memory(), VERSION_OFFSET) != VERSION) {
            mapping.close();
            throw ShmFile.failure("use", name, "it does not have version " + VERSION + " of the ring format");
        }
        return mapping;
    }
}
