package ecal.shm.ring;

import ecal.api.config.WaitStrategy;
import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.Inlet;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.shm.sync.Rhythm;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Brings the messages of one ring to one subscriber, on one of the {@link ReaderThreads} or on the thread that polls. */
final class RingInlet implements Inlet {
    /** A publisher can close between its announcement and our attempt, so only a lasting failure is worth a word. */
    private static final long WARNING_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    private final NodeContext node;
    private final RingReaders readers;
    private final MessageSink sink;
    private final boolean busySpin;
    private final @Nullable Rhythm rhythm;
    private final long sizeLimit;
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
        busySpin = strategy == WaitStrategy.BUSY_SPIN;
        rhythm = strategy == WaitStrategy.PREDICTIVE ? new Rhythm() : null;
        sizeLimit = node.configuration().limits().messageBytes();
    }

    @Override
    public void update(Peer publisher) {
        RingReader attached = reader;
        if (attached != null && attached.pin.isCut()) {
            fail("it was cut short while in use");
        } else if (attached != null && attached.pin.isStalled()) {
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
        return attached != null && attached.pin.isPublisherAlive();
    }

    @Override
    public void close(Runnable drained) {
        if (place == null) {
            drained.run();
            return;
        }
        RingReader attached = reader;
        if (attached != null && !sink.isOpen()) {
            attached.pin.announceLeaving();
        }
        onDrained = drained;
        schedule();
        LockSupport.unpark(sleeper);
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

    private void attach(Peer publisher) {
        name = publisher.offer().files().getFirst();
        ReaderThreads threads = readers.current();
        int bit = threads.register(this);
        RingReader attached = null;
        try {
            Place taken = new Place(threads, bit);
            Pin pin = Pin.attach(
                    name, publisher.pairing(), threads.wakeId(), bit, sink.wantsLatestOnly(), this::reportStall);
            attached = new RingReader(pin, sizeLimit, this::fail);
            sink.offer(attached, this::schedule);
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

    /** Returns whether a failure calls for another attempt. */
    private boolean work() {
        Place taken = place;
        if (taken == null) {
            return false;
        }
        RingReader attached = reader;
        if (attached != null && attached.pin.isStalled()) {
            // A polling thread has the cursor under the subscriber's turn.
            sink.withdraw();
            attached.retry();
            sink.offer(attached, this::schedule);
        }
        Runnable drained;
        try {
            if (attached != null) {
                deliverUntilIdle(attached, taken.threads());
            }
            if (sink.isPolled()) {
                sink.wake();
            }
            drained = onDrained;
            if (drained != null || failed) {
                giveUpSeat();
            }
        } catch (InternalError e) {
            if (attached == null || !attached.pin.isCut()) {
                throw e;
            }
            fail("it was cut short while in use");
            return true;
        }
        if (drained != null) {
            taken.threads().unregister(taken.bit());
            place = null;
            onDrained = null;
            drained.run();
        }
        return false;
    }

    private void deliverUntilIdle(RingReader attached, ReaderThreads threads) {
        sleeper = null;
        if (rhythm != null && mayRead()) {
            keepTime(attached, rhythm);
        }
        while (mayRead()) {
            if (attached.hasWork()) {
                sink.read(attached);
            } else if (busySpin) {
                Thread.onSpinWait();
            } else if (rhythm != null && rhythm.isExpecting()) {
                if (attached.prepareToSleep(false, null)) {
                    alarm = rhythm.alarm();
                    sleeper = Thread.currentThread();
                    return;
                }
            } else if (threads.prepareToSleep(attached)) {
                return;
            }
        }
    }

    private boolean mayRead() {
        return onDrained == null && !failed && sink.isOpen() && !sink.isPolled();
    }

    /** Spins if it is time, and learns from the message only after it is delivered. */
    private void keepTime(RingReader attached, Rhythm beat) {
        boolean caught = false;
        if (beat.isExpecting() && System.nanoTime() - beat.alarm() >= 0) {
            attached.pin.stayAwake();
            caught = beat.spin(attached.hasWork);
        }
        long now = System.nanoTime();
        if (attached.hasWork()) {
            sink.read(attached);
            beat.arrived(now, caught);
        }
    }

    private void giveUpSeat() {
        RingReader attached = reader;
        if (attached != null) {
            sink.withdraw();
            if (!failed && !attached.pin.isCut()) {
                drain(attached);
            }
            attached.close();
            reader = null;
        }
    }

    /** The publisher may go on writing for its other subscribers, so this ends with the block that is the newest now. */
    private void drain(RingReader attached) {
        lastBlock = lastBlock < 0 ? attached.pin.newestBlock() : lastBlock;
        attached.retry();
        while (!attached.pin.isPast(lastBlock) && sink.isOpen() && attached.hasWork()) {
            sink.read(attached);
        }
    }

    /** The next registration has it tried again. */
    private void reportStall(String reason) {
        node.report(new EcalException("Cannot read on in a ring for now: " + reason));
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
