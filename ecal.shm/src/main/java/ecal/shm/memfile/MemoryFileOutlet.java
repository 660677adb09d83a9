package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a publisher's messages into its memory files in turn.
 *
 * <p>A file holds one message, so the next send could overwrite it before a reader has even opened the file. The first
 * message that a reader gets from a file therefore asks for an acknowledgement, and the send after it waits for that.
 */
final class MemoryFileOutlet implements InPlaceOutlet {
    private static final long LOCK_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long FIRST_MESSAGE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LINGER_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final Doorbell[] NOBODY = {};

    private final PublishedFiles files;
    private final OutletContext publisher;
    private final BooleanSupplier keepWaiting;
    /** The file whose lock we hold. Atomic, because a close on another thread may give the lock back. */
    private final AtomicReference<@Nullable PublishedFile> claimed = new AtomicReference<>();

    private int next;
    private Doorbell[] asked = NOBODY;
    private long firstMessageDeadline;

    MemoryFileOutlet(PublishedFiles files, OutletContext publisher) {
        this.files = files;
        this.publisher = publisher;
        keepWaiting = () -> publisher.isOpen() && !Thread.currentThread().isInterrupted();
    }

    @Override
    public LayerOffer offer() {
        return files.offer();
    }

    @Override
    public Recipient add(Peer subscriber) {
        return files.add(subscriber);
    }

    @Override
    public PayloadBuffer claim(long size) {
        awaitFirstMessage(firstMessageDeadline, keepWaiting);
        try {
            PublishedFile file = lockNextFile(size);
            MessageFrame.clear(file.file);
            claimed.set(file);
            return file.buffer;
        } catch (EcalException e) {
            throw new EcalException(
                    "Cannot send " + size + " bytes on topic '" + publisher.topic() + "': " + e.getMessage(), e);
        }
    }

    @Override
    public void commit(MessageHeader header) {
        PublishedFile file = claimed.getAndSet(null);
        if (file == null) {
            return;
        }
        Doorbell[] doorbells = file.present();
        long acknowledgeNanos = header.acknowledgeNanos();
        if (acknowledgeNanos == 0 && isFirstMessageForAny(doorbells)) {
            acknowledgeNanos = FIRST_MESSAGE_NANOS;
            firstMessageDeadline = System.nanoTime() + FIRST_MESSAGE_NANOS;
        }
        if (acknowledgeNanos > 0) {
            asked = doorbells;
            for (Doorbell bell : doorbells) {
                bell.expectAcknowledgement();
            }
        }
        MessageFrame.write(
                file.file,
                header,
                file.buffer.contents().byteSize(),
                publisher.options().zeroCopy(),
                Math.ceilDiv(acknowledgeNanos, NANOS_PER_MILLI));
        file.file.lock().release();
        for (Doorbell bell : doorbells) {
            bell.ring();
        }
    }

    @Override
    public void abort() {
        PublishedFile file = claimed.getAndSet(null);
        if (file != null) {
            file.file.lock().release();
        }
    }

    @Override
    public boolean awaitAcknowledgement(long deadline) {
        boolean all = true;
        for (Doorbell bell : asked) {
            ReaderProcess reader = bell.reader;
            boolean answered = bell.awaitAcknowledgement(reader.silent ? System.nanoTime() : deadline, keepWaiting);
            reader.silent = !answered;
            reader.slowToStart = !answered;
            all &= answered;
        }
        asked = NOBODY;
        return all;
    }

    @Override
    public void linger(long deadline) {
        awaitFirstMessage(deadline - firstMessageDeadline < 0 ? deadline : firstMessageDeadline, () -> true);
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
    }

    @Override
    public void withdraw() {
        abort();
        files.withdraw();
    }

    @Override
    public void close() {
        files.close();
    }

    private PublishedFile lockNextFile(long size) {
        int count = publisher.options().bufferCount();
        if (files.all().length != count) {
            files.resize(count);
        }
        int index = next < count ? next : 0;
        next = index + 1;
        PublishedFile file = files.all()[index];
        if (file.buffer.capacity() >= size
                && !file.isBroken()
                && file.file.lock().acquire(LOCK_TIMEOUT_NANOS)) {
            return file;
        }
        return files.replaceLocked(index, size);
    }

    private void awaitFirstMessage(long deadline, BooleanSupplier mayWait) {
        if (asked.length > 0) {
            for (Doorbell bell : asked) {
                ReaderProcess reader = bell.reader;
                reader.slowToStart =
                        !bell.awaitAcknowledgement(reader.slowToStart ? System.nanoTime() : deadline, mayWait);
            }
            asked = NOBODY;
        }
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
