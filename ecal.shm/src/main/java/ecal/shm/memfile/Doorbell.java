package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedEvent;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The publisher's side of the events between one file and one reading process.
 *
 * <p>A native subscriber never says that it has attached, but it creates whichever event it does not find. Leaving the
 * acknowledgement event to it therefore shows when it has.
 */
final class Doorbell implements AutoCloseable {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    final ReaderProcess reader;
    /** The reader has yet to get its first message from this file. */
    volatile boolean fresh = true;

    private final EventNames names;
    private final int mode;
    private final NamedEvent data;
    private volatile @Nullable NamedEvent acknowledgement;
    private boolean awaited;

    Doorbell(String file, ReaderProcess reader, int mode) {
        this.reader = reader;
        this.mode = mode;
        names = new EventNames(file, reader.name);
        try {
            data = NamedEvent.openOrCreate(names.data(), mode);
        } catch (EcalException e) {
            names.unlink();
            throw e;
        }
        try {
            if (reader.isJava || reader.connected) {
                acknowledgement = NamedEvent.openOrCreate(names.acknowledgement(), mode);
            }
        } catch (EcalException e) {
            unlink();
            data.close();
            throw e;
        }
    }

    boolean isAttached() {
        if (acknowledgement == null && ShmFile.exists(names.acknowledgement())) {
            acknowledgement = NamedEvent.openOrCreate(names.acknowledgement(), mode);
        }
        return acknowledgement != null;
    }

    /** For a process that comes back: what was sent before must not reach its new subscriber. */
    void reset() {
        data.clear();
    }

    void ring() {
        try {
            data.set();
        } catch (IllegalStateException _) {
            // The sender was held up for so long that the reader has left and been forgotten.
        }
    }

    /** Whether the reader has not yet woken up for the last message. */
    boolean isRinging() {
        try {
            return data.isSet();
        } catch (IllegalStateException _) {
            return false;
        }
    }

    boolean needsFirstAcknowledgement() {
        return fresh && reader.connected && !reader.slowToStart;
    }

    /** Forgets an earlier acknowledgement, which shows all the same that the reader is alive. */
    void takeLateAcknowledgement() {
        NamedEvent event = acknowledgement;
        try {
            if (event != null && event.clear()) {
                reader.silent = false;
                reader.slowToStart = false;
            }
        } catch (IllegalStateException _) {
            // Forgotten meanwhile, as in ring.
        }
    }

    void expectAcknowledgement() {
        takeLateAcknowledgement();
        awaited = reader.connected;
        fresh &= !awaited;
    }

    /** Returns false if the reader is connected and has not answered. */
    boolean awaitAcknowledgement(long deadline, BooleanSupplier keepWaiting) {
        NamedEvent event = acknowledgement;
        boolean expected = awaited;
        awaited = false;
        while (expected && event != null && reader.connected) {
            long left = deadline - System.nanoTime();
            if (event.await(Math.min(left, CHECK_NANOS))) {
                break;
            }
            if (left <= 0 || event.isBroken() || !keepWaiting.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    boolean isBroken() {
        NamedEvent event = acknowledgement;
        return data.isBroken() || (event != null && event.isBroken());
    }

    void unlink() {
        names.unlink();
    }

    @Override
    public void close() {
        data.close();
        NamedEvent event = acknowledgement;
        if (event != null) {
            event.close();
        }
    }
}
