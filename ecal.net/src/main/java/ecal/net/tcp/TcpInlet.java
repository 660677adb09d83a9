package ecal.net.tcp;

import ecal.api.core.EcalException;
import ecal.api.spi.Cursor;
import ecal.api.spi.Daemons;
import ecal.api.spi.Inlet;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.net.peers.Switchboard;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A subscriber's connection to one publisher, with the thread that makes it, reads it, and makes it again. */
final class TcpInlet implements Inlet {
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LAST_PAUSE_MILLIS = 1000;

    /** A publisher that has just left refuses connections too, and that is no problem. */
    private static final long COMPLAIN_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** A connection may break just as its publisher returns from an outage, and before it has registered again. */
    private static final long RESUME_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long DRAIN_CHECK_MILLIS = 50;
    private static final int DRAIN_CHECKS_WAITING = 20;
    private static final int DRAIN_CHECKS_IN_ALL = 1200;

    /** After a partition, the kernel may take two minutes to repeat what a reliable publisher has handed to it. */
    private static final int RELIABLE_DRAIN_CHECKS_WAITING = 3000;

    private final NodeContext node;
    private final Switchboard switchboard;
    private final String topic;
    private final MessageSink sink;
    private @Nullable Peer publisher;
    private @Nullable Thread reader;
    private @Nullable Connection connection;
    private @Nullable Runnable drained;
    private @Nullable String failure;
    private long failingSince;
    private long aliveUntil = System.nanoTime();
    private boolean complained;
    private volatile boolean delivering;
    private volatile boolean promised;

    // For the reader alone.
    private final ByteBuffer receipt = ByteBuffer.allocateDirect(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private long pause;
    private long unconfirmed;

    TcpInlet(NodeContext node, Switchboard switchboard, String topic, MessageSink sink) {
        this.node = node;
        this.switchboard = switchboard;
        this.topic = topic;
        this.sink = sink;
    }

    @Override
    public synchronized void update(Peer latest) {
        int port = latest.offer().port();
        if (port == 0) {
            return;
        }
        if (connection != null && publisher != null && publisher.offer().port() != port) {
            connection.close();
        }
        publisher = latest;
        if (failure != null && !complained && System.nanoTime() - failingSince > COMPLAIN_NANOS) {
            complained = true;
            report("cannot connect to TCP port " + port + " of", latest, failure + "; check names and firewalls");
        }
        if (reader == null) {
            reader = Daemons.start("ecal-tcp-read-" + port, node, this::attempt);
        }
        notifyAll();
    }

    @Override
    public synchronized boolean isAttached() {
        return connection != null;
    }

    @Override
    public synchronized boolean isPublisherAlive() {
        return isAttached() || System.nanoTime() - aliveUntil < 0;
    }

    @Override
    public void close(Runnable whenDrained) {
        if (!stopReader(whenDrained)) {
            whenDrained.run();
        }
    }

    /** Returns false if there is none. */
    private synchronized boolean stopReader(Runnable whenDrained) {
        drained = whenDrained;
        Thread thread = reader;
        Connection current = connection;
        if (thread == null) {
            return false;
        }
        if (current == null) {
            // Without a connection the thread runs no user code.
            thread.interrupt();
        } else if (sink.isOpen()) {
            current.endIfUnreachable();
            Daemons.start("ecal-tcp-drain", node, () -> limitDrain(thread, current));
        } else {
            current.close();
        }
        return true;
    }

    /** A publisher that was cut off never ends its stream. A slow callback gets longer than a silent socket. */
    private boolean limitDrain(Thread thread, Connection current) {
        boolean reliable = promised || sink.isReliable();
        int waiting = 0;
        for (long all = 0;
                reliable
                        ? waiting < RELIABLE_DRAIN_CHECKS_WAITING
                        : all < DRAIN_CHECKS_IN_ALL && waiting < DRAIN_CHECKS_WAITING;
                all++) {
            try {
                if (thread.join(Duration.ofMillis(DRAIN_CHECK_MILLIS)) || !sink.isOpen()) {
                    break;
                }
            } catch (InterruptedException _) {
                // Only the bounds end this wait.
            }
            waiting += delivering ? 0 : 1;
        }
        current.close();
        return false;
    }

    /** Makes and reads one connection, or returns false once closed. */
    private boolean attempt() {
        Peer target = awaitAttempt(pause);
        if (target != null) {
            boolean worked = connectAndRead(target);
            pause = worked ? FIRST_PAUSE_MILLIS : Math.clamp(2 * pause, FIRST_PAUSE_MILLIS, LAST_PAUSE_MILLIS);
            return true;
        }
        Runnable last;
        synchronized (this) {
            last = Objects.requireNonNull(drained);
        }
        last.run();
        return false;
    }

    /** Pauses, at most until the next registration, and returns whom to dial, or null once closed. */
    @SuppressWarnings("WaitNotInLoop") // Waking early only brings an attempt forward.
    private synchronized @Nullable Peer awaitAttempt(long pauseMillis) {
        try {
            if (drained == null) {
                TimeUnit.MILLISECONDS.timedWait(this, pauseMillis);
            }
        } catch (InterruptedException _) {
            // Only closing ends this thread, and that is checked next.
        }
        return drained == null ? publisher : null;
    }

    /** Returns whether a message arrived, or the connection lasted. */
    private boolean connectAndRead(Peer target) {
        try (Connection made = switchboard.connect(
                target.node(),
                target.id().hostName(),
                target.offer().port(),
                target.source(),
                c -> Handshake.request(c, target, sink.reached()))) {
            long start = System.nanoTime();
            return adopt(made)
                    && (read(made, target)
                            || System.nanoTime() - start > TimeUnit.MILLISECONDS.toNanos(LAST_PAUSE_MILLIS));
        } catch (IOException e) {
            noteFailure(String.valueOf(e.getMessage()));
            return false;
        } finally {
            synchronized (this) {
                aliveUntil = connection == null ? aliveUntil : System.nanoTime() + RESUME_NANOS;
                connection = null;
            }
        }
    }

    private synchronized boolean adopt(Connection made) {
        // What has arrived is still to be read, since its publisher may have ended.
        made.onDoubt(_ -> {});
        connection = made;
        failure = null;
        complained = false;
        return drained == null;
    }

    private synchronized void noteFailure(String reason) {
        if (failure == null) {
            failingSince = System.nanoTime();
        }
        failure = reason;
    }

    private boolean read(Connection from, Peer target) {
        long limit = node.configuration().limits().messageBytes();
        boolean worked = false;
        try {
            FrameReader frames = new FrameReader(from, target.id().number(), limit);
            while (sink.isOpen()) {
                long size = frames.readHeader();
                if (frames.readPayload()) {
                    deliver(frames, from);
                    worked = true;
                } else {
                    report("skipped " + size + " bytes from", target, "java.limits.message_bytes is " + limit);
                    sink.lose(frames.clock());
                }
                unconfirmed += size + Frames.HEADER;
                if (unconfirmed > Replay.WINDOW / 16 && sink.isReliable()) {
                    unconfirmed = 0;
                    sink.announceProgress();
                }
            }
        } catch (MalformedException | EcalException e) {
            report("closed its TCP connection to", target, String.valueOf(e.getMessage()));
        } catch (IOException _) {
            // The publisher has left, or the next connection goes on from here.
        }
        return worked;
    }

    private void deliver(FrameReader frames, Connection from) {
        Cursor message = frames.message();
        if (message.promised && !promised) {
            promised = true;
        }
        delivering = true;
        boolean taken = message.deliverTo(sink, frames.wantsReceipt());
        delivering = false;
        // An interrupt that the callback leaves behind would close the socket.
        Thread.interrupted();
        if (taken && frames.wantsReceipt()) {
            sendReceipt(message.clock, from);
        }
    }

    /** A late receipt could meet a socket that is closed, whose kernel would then discard what it has yet to send. */
    private void sendReceipt(long clock, Connection to) {
        try {
            if (!to.hasInput()) {
                to.write(receipt.clear().putLong(0, clock));
            }
        } catch (IOException | OutOfMemoryError _) {
            // The publisher does without, and what it has sent is still to be read.
        }
    }

    private void report(String action, Peer target, String reason) {
        node.report(new EcalException(
                "The subscriber of '" + topic + "' " + action + " publisher " + target.id() + ": " + reason));
    }
}
