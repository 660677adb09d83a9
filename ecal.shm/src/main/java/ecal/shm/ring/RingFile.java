package ecal.shm.ring;

import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * A ring's file, as either end holds it. The descriptor stays open, so that growth, locks and the length all work after
 * the name was removed. Thread-safe.
 */
final class RingFile implements AutoCloseable {
    private static final long SMALLEST_LENGTH = 1 << 20;
    private static final int GROWTH = 4;

    final ShmFile file;
    final int slots;

    /** The header, for writing. */
    final MemorySegment control;

    private final boolean own;
    private final Runnable onCut;

    /** Views into the earlier ones may be in use, and together they are smaller than the last. */
    private final List<Mapping> mappings = new ArrayList<>();

    private MemorySegment memory = MemorySegment.NULL;
    private volatile long length;
    private volatile boolean cut;
    private boolean closed;

    private RingFile(ShmFile file, int slots, boolean own, Runnable onCut) {
        this.onCut = onCut;
        this.file = file;
        this.own = own;
        try {
            if (own) {
                file.tryLockByte(Layout.PUBLISHER_LOCK);
                file.allocate(Layout.headerSize(slots));
                control = cover(Layout.headerSize(slots));
                Signature.write(control);
                Words.set(control, Layout.DIRECTORY_SLOTS, slots);
                Words.set(control, Layout.ATTENTION, Layout.CALM);
            } else {
                checkLength(Layout.DIRECTORY);
                mappings.add(Mapping.exactly(file, Layout.DIRECTORY).unguarded());
                control = mappings.getFirst().memory();
            }
            this.slots = own ? slots : checkedSlots();
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    static RingFile create(String name, int slots, int mode, Runnable onCut) {
        return new RingFile(ShmFile.createPrivate(name, mode), slots, true, onCut);
    }

    static RingFile open(String name) {
        return new RingFile(ShmFile.open(name, true), 0, false, () -> {});
    }

    /** A mapping of the file from its start to at least this offset. The publisher's call makes the file that long. */
    synchronized MemorySegment cover(long end) {
        if (memory.byteSize() < end) {
            if (own) {
                long grown = Math.max(Layout.powerOfTwo(end), Math.max(SMALLEST_LENGTH, GROWTH * length));
                checkLength(length);
                file.extend(grown);
                length = grown;
            } else {
                length = checkLength(end);
            }
            mappings.add(Mapping.ofPayload(file, length, own).unguarded());
            memory = mappings.getLast().memory();
        }
        return memory;
    }

    /** Asks the kernel. The call also makes the JVM raise the error of an access that has failed just now. */
    synchronized boolean isCut() {
        if (!cut && !closed && file.length() < Math.max(length, Layout.DIRECTORY)) {
            cut = true;
            onCut.run();
        }
        return cut;
    }

    /** Whether {@link #isCut()} has found it so. */
    boolean wasCut() {
        return cut;
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (own) {
            ShmFile.unlink(file.name());
        }
        mappings.forEach(Mapping::close);
        file.close();
    }

    private long checkLength(long least) {
        long actual = file.length();
        if (actual < least) {
            throw ShmFile.failure("use", file.name(), "it is shorter than its layout");
        }
        return actual;
    }

    private int checkedSlots() {
        long claimed = Words.get(control, Layout.DIRECTORY_SLOTS);
        if (!Signature.isIn(control) || Long.bitCount(claimed) != 1 || claimed < 0 || claimed > Layout.MAX_SLOTS) {
            throw ShmFile.failure("use", file.name(), "it is not a ring of this version");
        }
        return (int) claimed;
    }
}
