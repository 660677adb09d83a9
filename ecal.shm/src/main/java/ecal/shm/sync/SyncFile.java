package ecal.shm.sync;

import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Opens the file of a lock or event as native eCAL does: whoever finds it empty, under the {@code flock}, sets it up. */
final class SyncFile {
    private static final long LOCK_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private SyncFile() {}

    /** Maps the structure and closes the file. */
    static Mapping map(ShmFile file, int size, Consumer<MemorySegment> initializer) {
        try (file) {
            file.lock(LOCK_TIMEOUT_NANOS);
            try {
                long length = file.length();
                if (length == 0) {
                    file.allocate(size);
                } else if (length < size) {
                    throw ShmFile.failure("use", file.name(), "it has " + length + " bytes instead of " + size);
                }
                Mapping mapping = Mapping.exactly(file, size);
                if (length == 0) {
                    initializer.accept(mapping.memory());
                }
                return mapping;
            } finally {
                file.unlock();
            }
        }
    }
}
