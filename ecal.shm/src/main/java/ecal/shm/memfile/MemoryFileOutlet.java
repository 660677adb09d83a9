package ecal.shm.memfile;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import ecal.shm.sync.NamedLock;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Writes a publisher's messages into its memory files in turn.
 *
 * <p>A file holds one message, so the next send could overwrite it before a reader has even opened the file. The first
 * message that a reader gets from a file therefore asks for an acknowledgement, and the send after it waits for that.
 * A reliable publisher asks for one every time, and overwrites no message that is still unread.
 */
final class MemoryFileOutlet implements Port, Outlet {
    private static final long LOCK_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    /** However short the send timeout, a reader that merely copies a message must not cost the file. */
    private static final long SHORTEST_LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private static final long FIRST_MESSAGE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LINGER_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final Doorbell[] NOBODY = {};

    private final PublishedFiles files;
    private final OutletContext publisher;
    private final Patience firstMessagePatience = new Patience();
    /** The file whose lock we hold. Atomic, because a close on another thread may give the lock back. */
    private final AtomicReference<@Nullable PublishedFile> claimed = new AtomicReference<>();

    /** Whether the sender has claimed a file, even if a close has taken it away. */
    private boolean isClaimed;

    private int next;
    private Doorbell[] asked = NOBODY;
    private long firstMessageDeadline;

    MemoryFileOutlet(PublishedFiles files, OutletContext publisher) {
        this.files = files;
        this.publisher = publisher;
    }

    @Override
    public Outlet outlet() {
        return this;
    }

    @Override
    public LayerOffer offer() {
        return files.offer();
    }

    @Override
    public Recipient add(Peer subscriber) {
        files.renewIfRemoved();
        return files.add(subscriber);
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        if (options.reliability() == Reliability.RELIABLE && !awaitAllRead()) {
            return false;
        }
        if (asked.length > 0) {
            awaitFirstMessage(System.nanoTime() + publisher.patience().left());
        }
        if (files.all().length != options.bufferCount()) {
            files.resize(options.bufferCount());
        }
        next = next < files.all().length ? next : 0;
        if (files.all()[next].buffer.capacity() < size) {
            files.replace(next, size, false);
        }
        return true;
    }

    @Override
    public PayloadBuffer claim(long size) {

        try {
            PublishedFile file = lockNextFile(size);
            MessageFrame.clear(file.file);
            claimed.set(file);
            isClaimed = true;
            return file.buffer;
        } catch (EcalException e) {
            throw new EcalException(
                    "Cannot send " + size + " bytes on topic '" + publisher.topic() + "': " + e.getMessage(), e);
        }
    }

    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        try {
            if (!isClaimed) {
                claim(payload.byteSize()).overwrite(payload.byteSize()).copyFrom(payload);
            }
            return publish(header);
        } finally {
            abort();
        }
    }

    private boolean publish(MessageHeader header) {
        PublishedFile file = claimed.getAndSet(null);
        if (file == null) {
            return false;
        }
        Doorbell[] doorbells = file.present();
        try {
            long acknowledgeNanos = header.acknowledgeNanos;
            if (acknowledgeNanos == 0 && header.promised) {
                // Readers only test it for zero.
                acknowledgeNanos = NANOS_PER_MILLI;
            } else if (acknowledgeNanos == 0 && isFirstMessageForAny(doorbells)) {
                acknowledgeNanos = FIRST_MESSAGE_NANOS;
                firstMessageDeadline = System.nanoTime() + FIRST_MESSAGE_NANOS;
                asked = doorbells;
            }
            for (Doorbell bell : doorbells) {
                bell.expect(acknowledgeNanos > 0);
            }
            MessageFrame.write(
                    file.file,
                    header,
                    file.buffer.contents().byteSize(),
                    publisher.options().zeroCopy(),
                    Math.ceilDiv(acknowledgeNanos, NANOS_PER_MILLI));
        } finally {
            file.file.lock().release();
        }
        for (Doorbell bell : doorbells) {
            bell.ring();
        }
        files.lastRung = doorbells;
        return true;
    }

    @Override
    public void abort() {
        isClaimed = false;
        unlock();
    }

    private void unlock() {
        PublishedFile file = claimed.getAndSet(null);
        if (file != null) {
            file.file.lock().release();
        }
    }

    @Override
    public void linger(long deadline) {
        awaitFirstMessage(deadline);
        for (PublishedFile file : files.all()) {
            for (Doorbell bell : file.present()) {
                while (bell.isRinging()
                        && bell.reader.connected
                        && !bell.reader.slowToStart
                        && System.nanoTime() - deadline < 0) {
                    LockSupport.parkNanos(LINGER_PAUSE_NANOS);
                }
            }
        }
    }

    @Override
    public void tidy() {
        files.forgetLongDeparted();
        if (files.isRemovalUrgent()) {
            files.renewIfRemoved();
        }
    }

    @Override
    public void withdraw() {
        unlock();
        files.withdraw();
    }

    @Override
    public void close() {
        files.close();
    }

    private PublishedFile lockNextFile(long size) {
        int index = next++;
        files.lastRung = NOBODY;
        PublishedFile file = files.all()[index];
        NamedLock lock = file.file.lock();
        if (!file.isBroken() && (lock.acquire(0) || awaitLock(lock))) {
            return file;
        }
        return files.replace(index, size, true);
    }

    private boolean awaitLock(NamedLock lock) {
        long start = System.nanoTime();
        do {
            if (lock.acquire(SHORTEST_LOCK_NANOS)) {
                return true;
            }
        } while (System.nanoTime() - start < LOCK_TIMEOUT_NANOS
                && publisher.patience().left() > 0);
        return false;
    }

    /** One that has left or died, or whose file is about to be replaced, holds nobody up. */
    private boolean awaitAllRead() {
        for (int index = 0; index < files.all().length; index++) {
            for (Doorbell bell : files.all()[index].present()) {
                bell.forgiveUnrung();
                if (!bell.awaitSettled(publisher.patience()) && bell.mayAnswer()) {
                    bell.doubt();
                    replaceIfLocked(index);
                    return false;
                }
            }
        }
        return true;
    }

    /** A lock that a third process has taken to its grave would keep the reader from the message for ever. */
    private void replaceIfLocked(int index) {
        NamedLock lock = files.all()[index].file.lock();
        if (lock.acquire(SHORTEST_LOCK_NANOS)) {
            lock.release();
        } else {
            files.replace(index, 0, false);
        }
    }

    private void awaitFirstMessage(long deadline) {
        long now = System.nanoTime();
        firstMessagePatience.allow(Math.min(deadline - now, firstMessageDeadline - now));
        for (Doorbell bell : asked) {
            ReaderProcess reader = bell.reader;
            if (bell.mayAnswer()) {
                reader.slowToStart = !(reader.slowToStart ? bell.isSettled() : bell.awaitSettled(firstMessagePatience));
            }
        }
        asked = NOBODY;
    }

    private static boolean isFirstMessageForAny(Doorbell[] doorbells) {
        for (Doorbell bell : doorbells) {
            if (bell.needsFirstAcknowledgement()) {
                return true;
            }
        }
        return false;
    }
}
