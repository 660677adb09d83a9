package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.Cursor;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.ReceiveBuffer;
import ecal.shm.posix.Scheduler;
import ecal.shm.sync.Rhythm;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The thread that reads one memory file for a {@link ReaderGroup}. */
final class FileReader {
    private static final long WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long WATCH_NANOS = TimeUnit.MICROSECONDS.toNanos(500);

    private static final long WRITER_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private final NodeContext node;
    private final FileConnection connection;
    private final MemoryFile file;
    private final ReaderGroup group;
    private final Thread thread;
    private final BooleanSupplier step = this::step;
    private final Rhythm rhythm = new Rhythm();
    private final BooleanSupplier isRinging = this::isRinging;
    private final MessageFrame frame = new MessageFrame();
    private final Cursor message = new Cursor() {
        @Override
        public boolean blocksPublisher() {
            return !payload().equals(copy.payload());
        }
    };
    private final ReceiveBuffer copy = new ReceiveBuffer();
    private final Queue<Runnable> awaitingLook = new ConcurrentLinkedQueue<>();
    private volatile boolean stopping;
    private volatile boolean failed;
    private boolean ended;
    private MemorySegment view = MemorySegment.NULL;
    private long lastClock;
    private boolean unread;
    private boolean done;
    private boolean caught;

    FileReader(NodeContext node, FileConnection connection, ReaderGroup group) {
        this.node = node;
        this.connection = connection;
        this.group = group;
        file = connection.file;
        lastClock = connection.ownsEvents ? 0 : MessageFrame.peekClock(file);
        thread = Thread.ofPlatform().daemon().name("ecal-shm-" + file.name()).unstarted(() -> {
            Scheduler.runPromptly();
            Daemons.repeat(node, step);
        });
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
            nudge();
        }
        return !ended;
    }

    /** Runs an action once the message that is in the file now, if it is unread, was delivered. */
    void afterNextLook(Runnable action) {
        synchronized (this) {
            if (!ended) {
                awaitingLook.add(action);
                nudge();
                return;
            }
        }
        action.run();
    }

    private void nudge() {
        if (connection.ownsEvents) {
            connection.data.nudge();
        }
    }

    private boolean step() {
        if (!done) {
            try {
                done = !serve();
            } catch (MalformedException | EcalException e) {
                fail(String.valueOf(e.getMessage()));
            } catch (InternalError _) {
                fail("it was cut short while in use");
            }
            return true;
        }
        if (end()) {
            connection.close();
        }
        while (!awaitingLook.isEmpty()) {
            awaitingLook.remove().run();
        }
        group.ended(this);
        return false;
    }

    /** Returns false if it had ended already. */
    private synchronized boolean end() {
        boolean first = !ended;
        ended = true;
        return first;
    }

    /** Returns false after the last look. The publisher takes an event that is consumed as a sign that all before it was read. */
    private boolean serve() throws MalformedException {
        boolean predictive = connection.ownsEvents && group.isPredictive();
        caught = false;
        if (stopping || !awaitingLook.isEmpty()) {
            unread = unread || awaitNews(0);
        } else {
            unread = unread || ((predictive && rhythm.isExpecting()) ? awaitBeat() : awaitNews(WAIT_NANOS));
        }
        long found = predictive ? System.nanoTime() : 0;
        long before = lastClock;
        boolean last = stopping;
        if (!file.isIntact() || !connection.data.isIntact() || !connection.acknowledgement.isIntact()) {
            if (last) {
                return false;
            }
            throw new MalformedException("it, its lock or an event was cut short while in use, or stays locked");
        }
        int requests = awaitingLook.size();
        unread = unread || ((last || requests > 0) && awaitNews(0));
        unread = unread && !read();
        if (predictive && lastClock != before) {
            rhythm.arrived(found, caught);
        }
        for (int i = 0; i < requests; i++) {
            awaitingLook.remove().run();
        }
        return !last;
    }

    private boolean awaitBeat() {
        long left = rhythm.alarm() - System.nanoTime();
        if (left > 0) {
            Rhythm.bePunctual();
            return awaitNews(left);
        }
        caught = rhythm.spin(isRinging);
        return connection.data.clear();
    }

    private boolean isRinging() {
        return connection.data.isSet();
    }

    private boolean awaitNews(long timeoutNanos) {
        if (connection.ownsEvents) {
            return connection.data.awaitPatiently(timeoutNanos);
        }
        LockSupport.parkNanos(Math.min(timeoutNanos, WATCH_NANOS));
        return file.isIntact() && MessageFrame.peekClock(file) > lastClock;
    }

    /** Returns false if the lock stayed taken. */
    private boolean read() throws MalformedException {
        if (file.lock().isForeign()) {
            return readUnlocked();
        }
        if (!file.lock().acquire(LOCK_NANOS)) {
            return false;
        }
        boolean copied = false;
        boolean taken = false;
        try {
            frame.read(file);
            if (frame.clock <= lastClock && !(connection.isJava && frame.isRepeated())) {
                return true;
            }
            if (frame.payloadSize > connection.sizeLimit) {
                skip("java.limits.message_bytes is " + connection.sizeLimit);
                taken = true;
            } else if (frame.inPlace && frame.payloadOffset % Long.BYTES == 0) {

                taken = deliver(payloadInPlace());
            } else {
                try {
                    copy.copyOf(payloadInPlace());
                } catch (EcalException noMemory) {
                    skip(String.valueOf(noMemory.getMessage()));
                    return true;
                }
                if (!frame.isStillIn(file)) {
                    return true;
                }
                copied = true;
            }
        } finally {
            file.lock().release();
        }
        if (copied) {
            taken = deliver(copy.payload());
        }
        acknowledge(taken);
        return true;
    }

    /**
     * Beside another glibc, releasing the lock could not wake a publisher that waits for it. So the message is copied
     * without it, and counts if the lock was free and the clock the same before and after.
     */
    private boolean readUnlocked() throws MalformedException {
        long clock = MessageFrame.peekClock(file);
        if (!isUndisturbed(clock)) {
            LockSupport.parkNanos(WRITER_PAUSE_NANOS);
            return false;
        }
        try {
            frame.read(file);
        } catch (MalformedException e) {
            if (isUndisturbed(clock)) {
                throw e;
            }
            return false;
        }
        if (frame.clock > lastClock && frame.payloadSize <= connection.sizeLimit) {
            copy.copyOf(payloadInPlace());
        }
        if (!isUndisturbed(clock)) {
            return false;
        }
        if (frame.clock > lastClock && frame.payloadSize > connection.sizeLimit) {
            skip("java.limits.message_bytes is " + connection.sizeLimit);
        } else if (frame.clock > lastClock) {
            acknowledge(deliver(copy.payload()));
        }
        return true;
    }

    private boolean isUndisturbed(long clock) {
        VarHandle.acquireFence();
        return file.lock().isFree() && MessageFrame.peekClock(file) == clock;
    }

    private void acknowledge(boolean taken) {
        // A data event that nobody has consumed shows that no other process with our id will answer.
        if (taken && frame.wantsAcknowledgement && (connection.ownsEvents || connection.data.isSet())) {
            connection.acknowledgement.set();
        }
    }

    /** The publisher keeps the file for its smaller messages, and may be waiting for the acknowledgement. */
    private void skip(String reason) {
        lastClock = frame.clock;
        node.report(new EcalException(
                "Skipped " + frame.payloadSize + " bytes in the memory file " + file.name() + ": " + reason));
    }

    private MemorySegment payloadInPlace() {
        if (view.byteSize() != frame.payloadSize
                || view.address() != file.memory().address() + frame.payloadOffset) {
            view = file.memory().asSlice(frame.payloadOffset, frame.payloadSize);
        }
        return view;
    }

    /** Returns whether any subscriber was open to take it. */
    private boolean deliver(MemorySegment payload) {
        lastClock = frame.clock;
        boolean promised = connection.isJava ? frame.promised : frame.wantsAcknowledgement;
        message.set(frame.clock, frame.timeMicros, frame.filterId, frame.type, promised, payload);
        boolean taken = false;
        for (MessageSink sink : group.sinks()) {
            taken |= message.deliverTo(sink, frame.wantsAcknowledgement);
            // A callback may leave the flag set, which would turn every pause of this thread into a spin.
            boolean _ = Thread.interrupted();
        }
        return taken;
    }

    private void fail(String reason) {
        failed = true;
        done = true;
        node.report(new EcalException("Stopped reading the memory file " + file.name() + ": " + reason));
    }
}
