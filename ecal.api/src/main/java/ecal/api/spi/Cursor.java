package ecal.api.spi;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Where a subscriber reads one publisher's messages, and the message that it stands on. This class holds one message at
 * a time, which is all that a memory file, a socket or a queue's entry has. For one thread at a time.
 */
public class Cursor {
    private static final long HANDLING_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** The publisher's message counter. */
    public long clock;

    /** The send time. */
    public long timeMicros;

    /** The id by which subscribers can select messages. */
    public long filterId;

    /** The length of the payload. */
    public long size;

    /** The number that a Java publisher gave the type under which it sent the message. */
    public int type;

    /** Whether it was sent reliably or with acknowledgement, so that a full queue must not drop it. */
    public boolean promised;

    private MemorySegment payload = MemorySegment.NULL;
    private boolean unread;

    /** Memory of a layer in which a message stays after its cursor has moved on. */
    public interface Lent {
        /** Whether it still holds the message. */
        boolean isIntact();

        /** To be called once, on any thread. */
        void giveBack();
    }

    /** Creates a cursor without a message. */
    public Cursor() {}

    /** Puts a message before the cursor. */
    public final Cursor set(
            long newClock,
            long newTimeMicros,
            long newFilterId,
            int newType,
            boolean newPromised,
            MemorySegment newPayload) {
        clock = newClock;
        timeMicros = newTimeMicros;
        filterId = newFilterId;
        type = newType;
        promised = newPromised;
        payload = newPayload;
        size = newPayload.byteSize();
        unread = true;
        return this;
    }

    /** Puts a message that is being sent before the cursor. */
    public final Cursor set(MessageHeader header, MemorySegment newPayload) {
        return set(header.clock, header.timeMicros, header.filterId, header.type, header.promised, newPayload);
    }

    /** Has a subscriber take the message that was set, and handle it if that is to be acknowledged. False if it was closed first. */
    public final boolean deliverTo(MessageSink sink, boolean acknowledged) {
        unread = true;
        while (unread && sink.isOpen()) {
            sink.read(this);
        }
        while (acknowledged && !unread && !sink.awaitHandled(HANDLING_CHECK_NANOS)) {
            if (!sink.isOpen()) {
                return sink.awaitHandled(0);
            }
            boolean _ = Thread.interrupted();
        }
        return !unread;
    }

    /** Whether {@link #next()} has something to do. */
    public boolean hasWork() {
        return unread;
    }

    /** Moves to the next message, if there is one. A call that fails for lack of memory can be repeated. */
    public boolean next() {
        boolean found = unread;
        unread = false;
        return found;
    }

    /** Says whether the subscriber would take further messages like this one without judging them. {@link #next()} ends that. Any thread may say no, which may go unheard. */
    public void trust(boolean trusted) {}

    /** Moves to the next message if this one is trusted, and that differs only in payload, time and a clock higher by one. */
    public boolean advance() {
        return false;
    }

    /** Undoes the last move. */
    public void putBack() {
        unread = true;
    }

    /** Lets the next message be the newest. */
    public void skipToNewest() {}

    /** Tells the publisher how far the subscriber has come. Once for each batch, of so many messages. */
    public void commit(int count) {}

    /** The bytes, read-only and aligned to 8. They do not change until the cursor moves on or commits. */
    public MemorySegment payload() {
        return payload;
    }

    /** Whether all that was read of the payload so far was really this message. If not, the layer reports why. */
    public boolean isIntact() {
        return true;
    }

    /** Throws the error, unless it stems from this cursor's file having been cut short. */
    public void recover(InternalError error) {
        throw error;
    }

    /** Keeps the message where it is, if the layer can. */
    public @Nullable Lent lend() {
        return null;
    }

    /** Whether the message lies in shared memory that its publisher cannot use while it is read. */
    public boolean blocksPublisher() {
        return false;
    }

    /** Whether a thread that finds no message may sleep, because its {@link MessageSink#wake()} will come, or its bell be rung. */
    public boolean prepareToSleep(boolean maySpin, @Nullable Bell bell) {
        return !unread;
    }
}
