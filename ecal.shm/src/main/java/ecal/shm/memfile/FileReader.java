package ecal.shm.memfile;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The thread that reads one memory file for all subscribers of this JVM. */
final class FileReader {
    private static final long WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final NodeContext node;
    private final FileConnection connection;
    private final MemoryFile file;
    private final Thread thread;
    private final MessageFrame frame = new MessageFrame();
    private final ReceiveBuffer copy = new ReceiveBuffer();
    private final List<Departure> departures = new ArrayList<>();
    private volatile MessageSink[] sinks;
    private volatile boolean anyDeparture;
    private volatile boolean failed;
    private boolean ended;
    private MemorySegment view = MemorySegment.NULL;
    private long lastClock;

    private record Departure(MessageSink sink, Runnable drained) {}

    FileReader(NodeContext node, FileConnection connection, MessageSink first) {
        this.node = node;
        this.connection = connection;
        file = connection.file;
        sinks = new MessageSink[] {first};
        thread = Thread.ofPlatform().daemon().name("ecal-shm-" + file.name()).unstarted(this::run);
    }

    void start() {
        thread.start();
    }

    synchronized boolean tryJoin(MessageSink sink) {
        if (ended || !connection.isCurrent()) {
            return false;
        }
        sinks = Stream.concat(Arrays.stream(sinks), Stream.of(sink)).toArray(MessageSink[]::new);
        return true;
    }

    /**
     * Removes a subscriber after one more look at the file.
     *
     * @return whether {@code drained} will be run, which it is not if the reader has ended already
     */
    synchronized boolean leave(MessageSink sink, Runnable drained) {
        if (ended) {
            return false;
        }
        departures.add(new Departure(sink, drained));
        anyDeparture = true;
        connection.data.nudge();
        return true;
    }

    boolean hasFailed() {
        return failed;
    }

    synchronized boolean isEndingOnAnotherThread() {
        return (ended || departures.size() >= sinks.length) && !thread.equals(Thread.currentThread());
    }

    private void run() {
        List<Departure> last = List.of();
        try {
            last = serve();
        } catch (MalformedException | EcalException e) {
            fail(String.valueOf(e.getMessage()));
        } catch (InternalError _) {
            fail("it was cut short while in use");
        } finally {
            List<Departure> remaining = end();
            try {
                Stream.concat(last.stream(), remaining.stream())
                        .forEach(departure -> departure.drained().run());
            } finally {
                connection.close();
                FileReaders.ended(connection.names, this);
            }
        }
    }

    /** Returns the departures of the last subscribers. */
    private List<Departure> serve() throws MalformedException {
        boolean unread = false;
        while (true) {
            unread |= connection.data.awaitPatiently(unread || anyDeparture ? 0 : WAIT_NANOS);
            int leaving = anyDeparture ? departureCount() : 0;
            unread |= leaving > 0 && connection.data.clear();
            unread = unread && !read();
            if (leaving > 0) {
                List<Departure> gone = remove(leaving);
                if (isEnded()) {
                    return gone;
                }
                gone.forEach(departure -> departure.drained().run());
            }
        }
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
            if (frame.inPlace && frame.payloadOffset % Long.BYTES == 0) {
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

    private MemorySegment payloadInPlace() {
        if (view.byteSize() != frame.payloadSize
                || view.address() != file.memory().address() + frame.payloadOffset) {
            view = file.memory().asSlice(frame.payloadOffset, frame.payloadSize);
        }
        return view;
    }

    private void deliver(MemorySegment payload) {
        lastClock = frame.clock;
        for (MessageSink sink : sinks) {
            sink.deliver(frame.clock, frame.timeMicros, frame.filterId, payload);
            // A callback may leave the flag set, which would turn every pause of this thread into a spin.
            boolean _ = Thread.interrupted();
        }
    }

    private synchronized int departureCount() {
        return departures.size();
    }

    private synchronized List<Departure> remove(int count) {
        List<Departure> gone = List.copyOf(departures.subList(0, count));
        departures.subList(0, count).clear();
        anyDeparture = !departures.isEmpty();
        List<MessageSink> staying = new ArrayList<>(List.of(sinks));
        gone.forEach(departure -> staying.remove(departure.sink()));
        sinks = staying.toArray(MessageSink[]::new);
        ended = staying.isEmpty();
        return gone;
    }

    private synchronized boolean isEnded() {
        return ended;
    }

    private synchronized List<Departure> end() {
        ended = true;
        return List.copyOf(departures);
    }

    private void fail(String reason) {
        failed = true;
        node.report(new EcalException("Stopped reading the memory file " + file.name() + ": " + reason));
    }
}
