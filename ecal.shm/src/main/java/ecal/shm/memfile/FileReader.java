package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/** The thread that reads one memory file for a {@link ReaderGroup}. */
final class FileReader {
    private static final long WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final NodeContext node;
    private final FileConnection connection;
    private final MemoryFile file;
    private final ReaderGroup group;
    private final Thread thread;
    private final MessageFrame frame = new MessageFrame();
    private final ReceiveBuffer copy = new ReceiveBuffer();
    private final Queue<Runnable> awaitingLook = new ConcurrentLinkedQueue<>();
    private volatile boolean stopping;
    private volatile boolean failed;
    private boolean ended;
    private MemorySegment view = MemorySegment.NULL;
    private long lastClock;

    FileReader(NodeContext node, FileConnection connection, ReaderGroup group) {
        this.node = node;
        this.connection = connection;
        this.group = group;
        file = connection.file;
        thread = Thread.ofPlatform().daemon().name("ecal-shm-" + file.name()).unstarted(this::run);
    }

    void start() {
        thread.start();
    }

    String fileName() {
        return file.name();
    }

    boolean hasFailed() {
        return failed;
    }

    boolean hasCurrentEvents() {
        return connection.isCurrent();
    }

    boolean isCurrentThread() {
        return thread.equals(Thread.currentThread());
    }

    /** Ends the reader after one more look at the file; returns false if it has ended already. */
    synchronized boolean stop() {
        stopping = true;
        if (!ended) {
            connection.data.nudge();
        }
        return !ended;
    }

    /** Runs an action once the message that is in the file now, if it is unread, was delivered. */
    void afterNextLook(Runnable action) {
        synchronized (this) {
            if (!ended) {
                awaitingLook.add(action);
                connection.data.nudge();
                return;
            }
        }
        action.run();
    }

    private void run() {
        try {
            serve();
        } catch (MalformedException | EcalException e) {
            fail(String.valueOf(e.getMessage()));
        } catch (OutOfMemoryError e) {
            fail("there is no memory for its message: " + e.getMessage());
        } catch (InternalError _) {
            fail("it was cut short while in use");
        } finally {
            synchronized (this) {
                ended = true;
            }
            connection.close();
            awaitingLook.forEach(Runnable::run);
            group.ended(this);
        }
    }

    private void serve() throws MalformedException {
        boolean unread = false;
        boolean last;
        do {
            unread |= connection.data.awaitPatiently((unread || stopping || !awaitingLook.isEmpty()) ? 0 : WAIT_NANOS);
            last = stopping;
            if (!file.isIntact() || !connection.data.isIntact() || !connection.acknowledgement.isIntact()) {
                throw new MalformedException("it, its lock or an event was cut short while in use");
            }
            int requests = awaitingLook.size();
            unread |= (last || requests > 0) && connection.data.clear();
            unread = unread && !read();
            for (int i = 0; i < requests; i++) {
                awaitingLook.remove().run();
            }
        } while (!last);
    }

    /** Returns false if the lock stayed taken. */
    private boolean read() throws MalformedException {
        if (!file.lock().acquire(LOCK_NANOS)) {
            return false;
        }
        boolean copied = false;
        try {
            frame.read(file);
            if (frame.clock <= lastClock) {
                return true;
            }
            if (frame.payloadSize > connection.sizeLimit) {
                skip();
            } else if (frame.inPlace && frame.payloadOffset % Long.BYTES == 0) {
                deliver(payloadInPlace());
            } else {
                copy.copyOf(payloadInPlace());
                if (!frame.isStillIn(file)) {
                    return true;
                }
                copied = true;
            }
        } finally {
            file.lock().release();
        }
        if (copied) {
            deliver(copy.payload());
        }
        if (frame.wantsAcknowledgement) {
            connection.acknowledgement.set();
        }
        return true;
    }

    /** The publisher keeps the file for its smaller messages, and may be waiting for the acknowledgement. */
    private void skip() {
        lastClock = frame.clock;
        node.report(new EcalException("Skipped " + frame.payloadSize + " bytes in the memory file " + file.name()
                + ": java.limits.message_bytes is " + connection.sizeLimit));
    }

    private MemorySegment payloadInPlace() {
        if (view.byteSize() != frame.payloadSize
                || view.address() != file.memory().address() + frame.payloadOffset) {
            view = file.memory().asSlice(frame.payloadOffset, frame.payloadSize);
        }
        return view;
    }

    private void deliver(MemorySegment payload) {
        lastClock = frame.clock;
        for (MessageSink sink : group.sinks()) {
            sink.deliver(frame.clock, frame.timeMicros, frame.filterId, payload);
            // A callback may leave the flag set, which would turn every pause of this thread into a spin.
            boolean _ = Thread.interrupted();
        }
    }

    private void fail(String reason) {
        failed = true;
        node.report(new EcalException("Stopped reading the memory file " + file.name() + ": " + reason));
    }
}
