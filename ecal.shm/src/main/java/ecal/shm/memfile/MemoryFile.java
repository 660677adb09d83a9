package ecal.shm.memfile;

import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Words;
import ecal.shm.sync.NamedLock;
import java.lang.foreign.MemorySegment;

/**
 * A mapped memory file and its lock.
 *
 * <pre>
 *  0  u16  size of this header, 24; the content follows it
 *  8  u64  used bytes of the content
 * 16  u64  capacity of the content, which never changes
 * </pre>
 */
public final class MemoryFile implements AutoCloseable {
    public static final int HEADER_SIZE = 24;
    public static final int USED = 8;
    public static final int CAPACITY = 16;

    private final String name;
    private final Mapping mapping;
    private final MemorySegment memory;
    private final long length;
    private final NamedLock lock;

    private MemoryFile(String name, Mapping mapping, long length, NamedLock lock) {
        this.name = name;
        this.mapping = mapping;
        this.length = length;
        this.lock = lock;
        memory = mapping.memory();
    }

    /** Creates the file and its lock completely, as a native reader tries to open them only once. */
    public static MemoryFile create(String name, long capacity, Configuration settings) {
        int mode = settings.shmFileMode();
        ShmFile file = ShmFile.create(name, mode);
        Mapping mapping = null;
        try (file) {
            long length = Math.ceilDiv(HEADER_SIZE + capacity, Mapping.PAGE) * Mapping.PAGE;
            file.allocate(length);
            mapping = Mapping.ofPayload(file, length, true);
            mapping.memory().set(JAVA_CHAR_UNALIGNED, 0, (char) HEADER_SIZE);
            mapping.memory().set(JAVA_LONG_UNALIGNED, CAPACITY, length - HEADER_SIZE);
            return new MemoryFile(name, mapping, length, NamedLock.create(name, mode, settings.shmClockLock()));
        } catch (EcalException e) {
            if (mapping != null) {
                mapping.close();
            }
            unlink(name);
            throw e;
        }
    }

    /** Opens a peer's file for reading, and maps no more of it than {@code maxLength}. */
    public static MemoryFile open(String name, long maxLength) {
        try (ShmFile file = ShmFile.open(name, false)) {
            long length = file.length();
            if (length < HEADER_SIZE) {
                throw ShmFile.failure("read", name, "it is shorter than its header");
            }
            Mapping mapping = Mapping.ofPayload(file, Math.min(length, maxLength), false);
            try {
                return new MemoryFile(name, mapping, length, NamedLock.open(name));
            } catch (EcalException e) {
                mapping.close();
                throw e;
            }
        }
    }

    public String name() {
        return name;
    }

    public NamedLock lock() {
        return lock;
    }

    /** False once the file or its lock has been cut short. */
    public boolean isIntact() {
        return mapping.guard().checkUnlessRecent() && lock.isIntact();
    }

    /** The length of the file, of which less may be mapped. */
    long length() {
        return length;
    }

    /** The whole mapping, header included. */
    public MemorySegment memory() {
        return memory;
    }

    /** Where the content starts. Like {@link #used()}, it is the peer's word and must be checked. */
    public int contentOffset() {
        return memory.get(JAVA_CHAR_UNALIGNED, 0);
    }

    public long used() {
        return Words.get(memory, USED);
    }

    public void setUsed(long bytes) {
        Words.set(memory, USED, bytes);
    }

    public void unlink() {
        unlink(name);
    }

    @Override
    public void close() {
        lock.close();
        mapping.close();
    }

    private static void unlink(String name) {
        ShmFile.unlink(name);
        ShmFile.unlink(NamedLock.nameFor(name));
    }
}
