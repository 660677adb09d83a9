package ecal.shm.ring;

import ecal.api.config.WaitStrategy;
import ecal.api.core.EcalException;
import ecal.api.spi.Inlet;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.api.spi.PolledSource;
import ecal.api.spi.Poller;
import ecal.shm.file.ShmFile;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Brings the messages of one ring to one subscriber, on one of the {@link ReaderThreads} or on the thread that polls. */
final class RingInlet implements Inlet, PolledSource {
    /** A publisher can close between its announcement and our attempt, so only a lasting failure is worth a word. */
    private static final long WARNING_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private final NodeContext node;
    private final ReaderThreads threads;
    private final MessageSink sink;
    private final @Nullable Poller poller;
    private final boolean busySpin;
    private final RingReader.Handler deliver;
    private final RingReader.Handler handToPoller;
    private final AdaptiveSpin spin = new AdaptiveSpin();
    private final BooleanSupplier hasWork = this::hasWork;
    /** Calls of {@link #serve} not yet answered. Whoever raises it from 0 serves, so one thread reads at a time. */
    private final AtomicInteger requests = new AtomicInteger();

    private final long created = System.nanoTime();
    private int bit = -1;
    private String name = "";
    private boolean warned;
    private volatile @Nullable RingReader reader;
    private volatile @Nullable Thread server;
    private volatile @Nullable Runnable onDrained;
    private volatile boolean failed;

    RingInlet(NodeContext node, ReaderThreads threads, MessageSink sink, WaitStrategy strategy) {
        this.node = node;
        this.threads = threads;
        this.sink = sink;
        poller = sink.poller().orElse(null);
        busySpin = strategy == WaitStrategy.BUSY_SPIN;
        deliver = withinLimit(sink::deliver);
        handToPoller = poller == null ? deliver : withinLimit(poller::hand);
    }

    @Override
    public void update(Peer publisher) {
        RingReader attached = reader;
        try {
            if (attached != null) {
                attached.mapNewGenerations();
            } else if (!failed && !publisher.offer().files().isEmpty()) {
                attach(publisher);
            }
        } catch (MalformedException | InternalError e) {
            fail(e);
        } catch (EcalException e) {
            if (attached == null && !warned && System.nanoTime() - created > WARNING_NANOS) {
                warned = true;
                node.report(new EcalException("Cannot read from publisher " + publisher.id() + ": " + e.getMessage()));
            }
        }
    }

    @Override
    public boolean isAttached() {
        return reader != null && !failed;
    }

    @Override
    public void close(Runnable drained) {
        if (bit < 0) {
            drained.run();
        } else {
            onDrained = drained;
            threads.schedule(bit);
        }
    }

    @Override
    public boolean pollNext() {
        return next(handToPoller);
    }

    @Override
    public boolean spinForMessage() {
        return spin.until(hasWork);
    }

    @Override
    public boolean prepareToSleep() {
        RingReader attached = reader;
        try {
            return attached == null || failed || attached.prepareToSleep();
        } catch (InternalError e) {
            fail(e);
            return true;
        }
    }

    /** Called when the ring's bit was set. */
    void serve() {
        if (requests.getAndIncrement() != 0) {
            return;
        }
        int answered;
        do {
            answered = requests.get();
            server = Thread.currentThread();
            try {
                work();
            } catch (InternalError e) {
                fail(e);
            }
            server = null;
        } while (requests.addAndGet(-answered) != 0);
    }

    boolean isEndingOnAnotherThread() {
        return onDrained != null && !Thread.currentThread().equals(server);
    }

    /** A message that is skipped shows as a gap in the clocks, and so is counted. */
    private RingReader.Handler withinLimit(RingReader.Handler handler) {
        long limit = node.configuration().limits().messageBytes();
        return (clock, timeMicros, filterId, payload) -> {
            if (payload.byteSize() <= limit) {
                handler.handle(clock, timeMicros, filterId, payload);
            } else {
                node.report(new EcalException("Skipped " + payload.byteSize() + " bytes in the ring " + name
                        + ": java.limits.message_bytes is " + limit));
            }
        };
    }

    private void attach(Peer publisher) throws MalformedException {
        name = publisher.offer().files().getFirst();
        if (bit < 0) {
            bit = threads.register(this);
        }
        reader = RingReader.attach(name, publisher.pairing(), bit);
        if (poller != null) {
            poller.add(this);
        }
        threads.schedule(bit);
    }

    private void work() {
        if (poller != null) {
            poller.wake();
        } else {
            deliverUntilIdle();
        }
        Runnable drained = onDrained;
        if (drained != null || failed) {
            giveUpSeat();
        }
        if (drained != null) {
            threads.unregister(bit);
            onDrained = null;
            drained.run();
        }
    }

    private void deliverUntilIdle() {
        while (onDrained == null && isAttached()) {
            if (next(deliver)) {
                // A callback may leave the flag set, which would turn every pause of this thread into a spin.
                boolean _ = Thread.interrupted();
            } else if (busySpin) {
                Thread.onSpinWait();
            } else if (!threads.spin(spin, hasWork) && prepareToSleep()) {
                return;
            }
        }
    }

    private void giveUpSeat() {
        RingReader attached = reader;
        if (attached != null) {
            if (poller != null) {
                poller.remove(this);
            }
            drain(attached);
            reader = null;
            attached.close();
        }
    }

    private void drain(RingReader attached) {
        long generation = 0;
        long left = 0;
        do {
            if (attached.generationNumber() != generation) {
                generation = attached.generationNumber();
                left = attached.depth();
            }
        } while (left-- > 0 && sink.isOpen() && next(deliver));
    }

    private boolean next(RingReader.Handler handler) {
        RingReader attached = reader;
        try {
            return attached != null && !failed && attached.poll(handler);
        } catch (MalformedException | InternalError e) {
            fail(e);
            return false;
        }
    }

    private boolean hasWork() {
        RingReader attached = reader;
        try {
            return attached != null && !failed && attached.hasWork();
        } catch (InternalError e) {
            fail(e);
            return false;
        }
    }

    private void fail(Throwable cause) {
        if (!failed) {
            failed = true;
            threads.schedule(bit);
            String reason = cause instanceof InternalError ? "it was cut short while in use" : cause.getMessage();
            // A publisher that closes in the middle of a send cannot wait for us. What that costs is counted as drops.
            if (ShmFile.exists(name)) {
                node.report(new EcalException("Stopped reading the ring " + name + ": " + reason));
            }
        }
    }
}
