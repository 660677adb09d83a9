package ecal.shm.registration;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFile;
import java.lang.foreign.MemorySegment;
import java.security.SecureRandom;
import java.util.concurrent.TimeUnit;

/** The file that holds this node's registrations, and the claim on it. */
record OwnList(long id, ShmFile claim, MemoryFile file) implements AutoCloseable {
    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SMALLEST = 16_000;
    private static final long ID_BOUND = 1_000_000_000_000_000_000L;
    private static final int CLAIM_MODE = 0644;

    /** Creates a list with this content and as much room again. */
    static OwnList create(ListNames names, byte[] content, Configuration settings) {
        long id = new SecureRandom().nextLong(1, ID_BOUND);
        ShmFile claim = ShmFile.create(names.claim(id), CLAIM_MODE);
        try {
            // The length comes after the lock, so that an empty claim is never taken for an abandoned one.
            claim.lock(LOCK_NANOS);
            claim.allocate(1);
            long capacity = Math.max(SMALLEST, 2L * content.length);
            OwnList list = new OwnList(id, claim, MemoryFile.create(names.list(id), capacity, settings));
            list.fill(content);
            return list;
        } catch (EcalException e) {
            names.unlink(id);
            claim.close();
            throw e;
        }
    }

    /** Returns false if the file is too small, or a reader has kept its lock. It must be replaced then. */
    boolean write(byte[] content) {
        if (content.length > file.memory().byteSize() - MemoryFile.HEADER_SIZE
                || !file.lock().acquire(LOCK_NANOS)) {
            return false;
        }
        try {
            fill(content);
        } finally {
            file.lock().release();
        }
        return !file.lock().isBroken();
    }

    /** Gives up the claim, and leaves the files where they are. */
    @Override
    public void close() {
        file.close();
        claim.close();
    }

    private void fill(byte[] content) {
        file.memory().asSlice(MemoryFile.HEADER_SIZE).copyFrom(MemorySegment.ofArray(content));
        file.setUsed(content.length);
    }
}
