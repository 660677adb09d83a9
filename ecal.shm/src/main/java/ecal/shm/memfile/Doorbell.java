package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.Patience;
import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedEvent;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The publisher's side of the events between one file and one reading process.
 *
 * <p>A native subscriber never says that it has attached, but it creates whichever event it does not find. Leaving both
 * to it therefore shows when it has, and whether its glibc lays them out as ours does.
 */
final class Doorbell implements AutoCloseable {
    /** What is known of the reader's progress. */
    private enum Debt {
        NONE,
        /** One message has asked for an acknowledgement, so the next to come is its own. */
        ASKED,
        /** A later message has overwritten that one, so an acknowledgement could be for either. */
        DOUBTED,
        /** The reader has woken up for the last message, and was rung again. It answers that only when it has finished. */
        PROBED
    }

    final ReaderProcess reader;
    /** The reader has yet to get its first message from this file. */
    volatile boolean fresh = true;

    private final EventNames names;
    private final int mode;
    private volatile @Nullable NamedEvent data;
    private volatile @Nullable NamedEvent acknowledgement;
    private volatile boolean closed;
    private volatile boolean unrung;
    private Debt debt = Debt.NONE;

    Doorbell(String file, ReaderProcess reader, int mode) {
        this.reader = reader;
        this.mode = mode;
        names = new EventNames(file, reader.name);
        try {
            if (reader.isJava || reader.connected) {
                openEvents();
            }
        } catch (EcalException e) {
            unlink();
            close();
            throw e;
        }
    }

    boolean isAttached() {
        if (acknowledgement == null && ShmFile.exists(names.acknowledgement())) {
            openEvents();
        }
        return acknowledgement != null;
    }

    /** Whether a native reader has made the events with another kind of glibc, and so cannot be woken. */
    boolean isForeign() {
        NamedEvent event = data;
        return event != null && event.isForeign();
    }

    private void openEvents() {
        if (data == null) {
            data = NamedEvent.openOrCreateOwn(names.data(), mode);
        }
        acknowledgement = NamedEvent.openOrCreateOwn(names.acknowledgement(), mode);
    }

    /** For a process that comes back: what was sent before must not reach its new subscriber. */
    void reset() {
        NamedEvent event = data;
        if (event != null && event.clear()) {
            unrung = true;
        }
    }

    /** A message whose ring was taken back will never be acknowledged. For the sender, before its next message. */
    void forgiveUnrung() {
        if (unrung) {
            unrung = false;
            debt = debt == Debt.ASKED ? Debt.NONE : debt;
        }
    }

    void ring() {
        NamedEvent event = data;
        try {
            if (event != null) {
                event.set();
            }
        } catch (IllegalStateException _) {
            // The sender was held up for so long that the reader has left and been forgotten.
        }
    }

    /** Whether the reader has not yet woken up for the last message. */
    boolean isRinging() {
        NamedEvent event = data;
        try {
            return event != null && event.isSet();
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
                answered();
            }
        } catch (IllegalStateException _) {
            // Forgotten meanwhile, as in ring.
        }
    }

    /** To be called for each message, before it is written. */
    void expect(boolean acknowledged) {
        forgiveUnrung();
        NamedEvent event = data;
        if (acknowledged && !reader.isJava && reader.hasSeveral && event != null && event.hasSeveralWaiters()) {
            reader.ambiguous = true;
        }
        if (acknowledged || debt != Debt.NONE) {
            takeLateAcknowledgement();
            debt = debt != Debt.NONE ? Debt.DOUBTED : acknowledged ? Debt.ASKED : Debt.NONE;
            fresh &= !(acknowledged && reader.connected);
        }
    }

    /** For an acknowledgement that may never come, although the reader is well. */
    void doubt() {
        debt = debt == Debt.ASKED ? Debt.DOUBTED : debt;
    }

    /** Whether the reader has finished with the last message that asked, and with all after it. Never waits. */
    boolean isSettled() {
        if (debt != Debt.NONE) {
            takeLateAcknowledgement();
        }
        if (debt == Debt.DOUBTED && !isRinging() && !isBroken()) {
            debt = Debt.PROBED;
            ring();
        }
        if (debt == Debt.PROBED && !isRinging() && !isBroken()) {
            takeLateAcknowledgement();
            debt = Debt.NONE;
        }
        return debt == Debt.NONE;
    }

    /** Waits until {@link #isSettled()}, for as long as the reader is connected and lives. */
    boolean awaitSettled(Patience patience) {
        while (!isSettled()) {
            NamedEvent event = acknowledgement;
            long slice = patience.slice();
            if (slice == 0 || event == null || !mayAnswer()) {
                return false;
            }
            if (debt != Debt.ASKED || Thread.currentThread().isVirtual()) {
                // A wait in the C library would keep a virtual thread's carrier.
                patience.pause();
            } else if (event.await(slice)) {
                answered();
            }
            if (debt != Debt.NONE) {
                reader.checkLife();
            }
        }
        return true;
    }

    /** Whether waiting can be of use. */
    boolean mayAnswer() {
        return reader.connected && !reader.dead && !isBroken();
    }

    boolean hasLostNames() {
        return acknowledgement != null && !(ShmFile.exists(names.data()) && ShmFile.exists(names.acknowledgement()));
    }

    boolean isBroken() {
        return closed || isBroken(data) || isBroken(acknowledgement);
    }

    private static boolean isBroken(@Nullable NamedEvent event) {
        return event != null && event.isBroken();
    }

    void unlink() {
        names.unlink();
    }

    @Override
    public void close() {
        closed = true;
        Stream.of(data, acknowledgement).filter(Objects::nonNull).forEach(NamedEvent::close);
    }

    private void answered() {
        reader.silent = false;
        reader.slowToStart = false;
        debt = debt == Debt.ASKED ? Debt.NONE : debt;
    }
}
