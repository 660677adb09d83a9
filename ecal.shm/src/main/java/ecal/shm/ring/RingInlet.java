package ecal.shm.ring;

import ecal.api.config.WaitStrategy;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.Incoming;
import ecal.api.spi.Inlet;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.api.spi.PolledSource;
import ecal.api.spi.Poller;
import ecal.shm.sync.Rhythm;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Brings the messages of one ring to one subscriber, on one of the {@link ReaderThreads} or on the thread that polls. */
final class RingInlet implements Inlet, PolledSource {
    /** A publisher can close between its announcement and our attempt, so only a lasting failure is worth a word. */
    private static final long WARNING_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private final NodeContext node;
    private final RingReaders readers;
    private final MessageSink sink;
    private final @Nullable Poller poller;
    private final boolean busySpin;
    private final @Nullable Rhythm rhythm;
    private final long sizeLimit;
    private final RingReader.Handler deliver = this::deliver;
    private final RingReader.Handler handToPoller = this::handToPoller;
    private final AdaptiveSpin spin = new AdaptiveSpin();
    private final BooleanSupplier hasWork = this::hasWork;
    private final BooleanSupplier work = this::work;

    /** Calls of {@link #serve} not yet answered. Whoever raises it from 0 serves, so one thread reads at a time. */
    private final AtomicInteger requests = new AtomicInteger();

    private final long created = System.nanoTime();
    private String name = "";
    private boolean warned;

    private volatile @Nullable Place place;
    private volatile @Nullable RingReader reader;
    private volatile @Nullable Thread server;
    private volatile @Nullable Runnable onDrained;
    private volatile boolean failed;

    /** Set while a grown ring cannot be mapped. The messages wait, and the next registration has it tried again. */
    private volatile boolean stalled;

    /** The thread that served last, while it sleeps until the next message is due. */
    private volatile @Nullable Thread sleeper;

    private volatile long alarm;

    /** The last block that closing waits for, once it has begun. */
    private long lastBlock = -1;

    /** Where publishers wake this inlet. */
    private record Place(ReaderThreads threads, int bit) {
        void schedule() {
            threads.schedule(bit);
        }
    }

    RingInlet(NodeContext node, RingReaders readers, MessageSink sink, WaitStrategy strategy) {
        this.node = node;
        this.readers = readers;
        this.sink = sink;
        poller = sink.poller().orElse(null);
        busySpin = strategy == WaitStrategy.BUSY_SPIN;
        rhythm = strategy == WaitStrategy.PREDICTIVE ? new Rhythm() : null;
        sizeLimit = node.configuration().limits().messageBytes();
    }

    @Override
    public void update(Peer publisher) {
        RingReader attached = reader;
        if (attached != null && attached.isCut()) {
            fail("it was cut short while in use");
        } else if (attached != null && stalled) {
            stalled = false;
            schedule();
        } else if (attached == null && !failed && !publisher.offer().files().isEmpty()) {
            try {
                attach(publisher);
            } catch (EcalException | InternalError e) {
                if (!warned && System.nanoTime() - created > WARNING_NANOS) {
                    warned = true;
                    node.report(
                            new EcalException("Cannot read from publisher " + publisher.id() + ": " + e.getMessage()));
                }
            }
        }
    }

    @Override
    public boolean isAttached() {
        return reader != null && !failed;
    }

    @Override
    public boolean isPublisherAlive() {
        RingReader attached = reader;
        return attached != null && attached.isPublisherAlive();
    }

    @Override
    public void close(Runnable drained) {
        if (place == null) {
            drained.run();
            return;
        }
        RingReader attached = reader;
        if (attached != null && !sink.isOpen()) {
            attached.announceLeaving();
        }
        onDrained = drained;
        schedule();
        LockSupport.unpark(sleeper);
    }

    @Override
    public boolean poll() {
        return next(handToPoller);
    }

    @Override
    public boolean isIdle() {
        try {
            return !hasWork();
        } catch (IllegalStateException | IndexOutOfBoundsException _) {
            return false;
        }
    }

    @Override
    public boolean spinForMessage() {
        return spin.until(hasWork);
    }

    @Override
    public boolean prepareToSleep() {
        RingReader attached = reader;
        try {
            return attached == null || failed || stalled || attached.prepareToSleep();
        } catch (InternalError e) {
            failIfCut(attached, e);
            return true;
        }
    }

    /** Called when the ring's bit was set. While this thread sleeps until the next beat, an early message wakes another. */
    void serve() {
        do {
            answerRequests();
        } while (rhythm != null && sleepUntilAlarm());
    }

    /** Returns false if there is none, or another thread has taken over. */
    private boolean sleepUntilAlarm() {
        Thread self = Thread.currentThread();
        while (self.equals(sleeper) && onDrained == null) {
            long left = alarm - System.nanoTime();
            if (left <= 0) {
                return true;
            }
            Rhythm.bePunctual();
            LockSupport.parkNanos(left);
            boolean _ = Thread.interrupted();
        }
        return false;
    }

    private void answerRequests() {
        if (requests.getAndIncrement() != 0) {
            return;
        }
        int answered;
        do {
            answered = requests.get();
            server = Thread.currentThread();
            Daemons.repeat(node, work);
            server = null;
        } while (requests.addAndGet(-answered) != 0);
    }

    boolean isEndingOnAnotherThread() {
        return onDrained != null && !Thread.currentThread().equals(server);
    }

    private boolean deliver(Incoming message) {
        boolean taken = skipsOversized(message) || sink.deliver(message);
        // A callback may leave the flag set, which would turn every pause of this thread into a spin.
        boolean _ = Thread.interrupted();
        return taken;
    }

    private boolean handToPoller(Incoming message) {
        return skipsOversized(message) || Objects.requireNonNull(poller).hand(message);
    }

    /** A message that is skipped shows as a gap in the clocks, and so is counted. */
    private boolean skipsOversized(Incoming message) {
        if (message.payload().byteSize() <= sizeLimit) {
            return false;
        }
        node.report(new EcalException("Skipped " + message.payload().byteSize() + " bytes in the ring " + name
                + ": java.limits.message_bytes is " + sizeLimit));
        return true;
    }

    private void attach(Peer publisher) {
        name = publisher.offer().files().getFirst();
        ReaderThreads threads = readers.current();
        int bit = threads.register(this);
        RingReader attached = null;
        try {
            Place taken = new Place(threads, bit);
            attached = RingReader.attach(name, publisher.pairing(), threads.wakeId(), bit, sizeLimit);
            if (poller != null) {
                poller.add(this);
            }
            place = taken;
            reader = attached;
        } finally {
            if (reader == null) {
                threads.unregister(bit);
                if (attached != null) {
                    attached.close();
                }
            }
        }
        schedule();
    }

    private void schedule() {
        Place taken = place;
        if (taken != null) {
            taken.schedule();
        }
    }

    /** Returns false, as only a failure calls for another attempt. */
    private boolean work() {
        Place taken = place;
        if (taken == null) {
            return false;
        }
        if (poller != null) {
            poller.wake();
        } else {
            deliverUntilIdle(taken.threads());
        }
        Runnable drained = onDrained;
        if (drained != null || failed) {
            giveUpSeat();
        }
        if (drained != null) {
            taken.threads().unregister(taken.bit());
            place = null;
            onDrained = null;
            drained.run();
        }
        return false;
    }

    private void deliverUntilIdle(ReaderThreads threads) {
        if (rhythm != null) {
            keepTime(rhythm);
        }
        while (onDrained == null && isAttached() && sink.isOpen()) {
            if (next(deliver)) {
                continue;
            }
            if (busySpin) {
                Thread.onSpinWait();
            } else if (((rhythm != null && rhythm.isExpecting()) || !threads.spin(spin, hasWork)) && prepareToSleep()) {
                if (rhythm != null && rhythm.isExpecting()) {
                    alarm = rhythm.alarm();
                    sleeper = Thread.currentThread();
                }
                return;
            }
        }
    }

    /** Spins if it is time, and learns from the message only after it is delivered. */
    private void keepTime(Rhythm beat) {
        sleeper = null;
        RingReader attached = reader;
        boolean caught = false;
        if (attached != null && !failed && beat.isExpecting() && System.nanoTime() - beat.alarm() >= 0) {
            try {
                attached.stayAwake();
            } catch (InternalError e) {
                failIfCut(attached, e);
            }
            caught = beat.spin(hasWork);
        }
        long now = System.nanoTime();
        if (next(deliver)) {
            beat.arrived(now, caught);
        }
    }

    private void giveUpSeat() {
        RingReader attached = reader;
        if (attached != null) {
            if (poller != null) {
                poller.remove(this);
            }
            if (!failed && !attached.isCut()) {
                drain(attached);
            }
            attached.close();
            reader = null;
        }
    }

    /** The publisher may go on writing for its other subscribers, so this ends with the block that is the newest now. */
    private void drain(RingReader attached) {
        lastBlock = lastBlock < 0 ? attached.newestBlock() : lastBlock;
        stalled = false;
        boolean more = true;
        while (more) {
            more = attached.block() <= lastBlock && sink.isOpen() && next(deliver);
        }
    }

    private boolean next(RingReader.Handler handler) {
        RingReader attached = reader;
        try {
            return attached != null && !failed && !stalled && attached.poll(handler);
        } catch (MalformedException e) {
            fail(e.getMessage());
        } catch (RingReader.Unmappable e) {
            stalled = true;
            node.report(new EcalException("Cannot read on in a ring for now: " + e.getMessage()));
        } catch (InternalError e) {
            failIfCut(attached, e);
        }
        return false;
    }

    private boolean hasWork() {
        RingReader attached = reader;
        try {
            return attached != null && !failed && !stalled && attached.hasWork();
        } catch (InternalError e) {
            failIfCut(attached, e);
            return false;
        }
    }

    private void failIfCut(@Nullable RingReader attached, InternalError error) {
        if (attached == null || !attached.isCut()) {
            throw error;
        }
        fail("it was cut short while in use");
    }

    /** The seat is given up, and the publisher then pairs the subscriber anew. */
    private void fail(String reason) {
        if (!failed) {
            failed = true;
            schedule();
            node.report(new EcalException("Stopped reading the ring " + name + ": " + reason));
        }
    }
}
