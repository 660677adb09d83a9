package ecal.shm.file;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import net.openhft.chronicle.bytes.MappedBytesStore;
import net.openhft.chronicle.bytes.MappedFile;
import net.openhft.chronicle.bytes.SyncMode;
import net.openhft.chronicle.core.io.ReferenceOwner;

/** Maps files with Chronicle Bytes. */
final class ChronicleMapper {
    private ChronicleMapper() {}

    /** Returns the address of a mapping that ends with the arena. */
    static long map(Path path, long length, boolean writable, Arena arena) throws IOException {
        MappedFile file = MappedFile.ofSingle(path.toFile(), length, !writable);
        whenClosed(arena, file::releaseLast);
        file.syncMode(SyncMode.NONE);
        ReferenceOwner owner = ReferenceOwner.temporary("ecal");
        MappedBytesStore store = file.acquireByteStore(owner, 0);
        long address = store.addressForRead(0);
        store.release(owner);
        // The file has reserved its one store, but does not release it on closing, and only that unmaps the memory.
        whenClosed(arena, () -> store.release(file));
        return address;
    }

    @SuppressWarnings("restricted")
    private static void whenClosed(Arena arena, Runnable action) {
        MemorySegment _ = MemorySegment.NULL.reinterpret(arena, _ -> action.run());
    }
}
