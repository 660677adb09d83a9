package ecal.net.peers;

import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The connection on which two nodes exchange registrations. Any thread may send, and none blocks. */
final class Link {
    private static final long BEAT_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A new connection gets through sooner after a partition than the kernel's next retransmission does. */
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final int BUFFER_SIZE = 16 << 10;

    /** For a frame, and for all that wait to be sent. */
    private static final long MOST_BYTES =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);

    final NodeAddress other;
    final boolean isPeer;

    /** Whether this node has made the connection, and so can make more. */
    final boolean dialed;

    final Connection connection;

    /** Both nodes rank two links between them alike, and keep the higher. */
    private final long[] rank;

    private final ByteBuffer staged = ByteBuffer.allocate(BUFFER_SIZE);
    private final CountDownLatch ended = new CountDownLatch(1);

    // Guarded by this.
    private final Deque<ByteBuffer> unsent = new ArrayDeque<>();
    private long unsentBytes;
    private boolean leaving;

    /** The knock is that of the node which has dialed. */
    Link(Connection connection, Knock knock, NodeAddress other, long self) throws IOException {
        this.connection = connection;
        this.other = other;
        isPeer = knock.purpose() == Knock.Purpose.PEER_LINK;
        dialed = knock.from().number() == self;
        rank = new long[] {isPeer ? 1 : 0, knock.from().number(), knock.argument()};
        connection.unblock();
    }

    boolean outranks(Link rival) {
        return Arrays.compare(rank, rival.rank) > 0;
    }

    /** A node that does not keep up loses the link, and gets all anew with the next. */
    synchronized void send(byte[] frame) {
        if (unsentBytes > MOST_BYTES) {
            connection.close();
        } else if (!leaving) {
            unsent.add(ByteBuffer.wrap(frame));
            unsentBytes += frame.length;
            if (unsent.size() == 1) {
                connection.wakeUp();
            }
        }
    }

    /** Ends the link after what was sent, once the other node has read it. */
    synchronized void leave() {
        leaving = true;
        connection.wakeUp();
    }

    void awaitEnd(long deadline) {
        try {
            boolean _ = ended.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        connection.close();
    }

    /** Reads and writes until the link ends. */
    void run(LinkFormat.Listener listener) throws MalformedException {
        ByteBuffer input = ByteBuffer.allocate(BUFFER_SIZE);
        long heard = System.nanoTime();
        long beat = heard;
        try (connection) {
            while (true) {
                connection.await(true, !flush(), Math.max(1, beat + BEAT_NANOS - System.nanoTime()));
                boolean _ = Thread.interrupted();
                long now = System.nanoTime();
                int count = connection.read(input);
                heard = count > 0 ? now : heard;
                if (count < 0 || now - heard > SILENCE_NANOS) {
                    return;
                }
                LinkFormat.read(input.flip(), MOST_BYTES, listener);
                input = withRoom(input);
                if (now - beat >= BEAT_NANOS) {
                    beat = now;
                    send(LinkFormat.SIGN_OF_LIFE);
                }
            }
        } catch (IOException _) {
            // Whoever can dials again.
        } finally {
            ended.countDown();
        }
    }

    /** Memory follows the bytes that have arrived, not the size that was claimed. */
    private static ByteBuffer withRoom(ByteBuffer input) {
        if (input.remaining() == input.capacity() || (!input.hasRemaining() && input.capacity() > BUFFER_SIZE)) {
            return ByteBuffer.allocate(Math.max(BUFFER_SIZE, 2 * input.remaining()))
                    .put(input);
        }
        return input.compact();
    }

    /** Returns whether all has gone. */
    private boolean flush() throws IOException {
        boolean finished;
        do {
            finished = stage();
            if (staged.flip().hasRemaining()) {
                connection.write(staged);
            }
            if (staged.compact().position() > 0) {
                return false;
            }
        } while (!finished);
        synchronized (this) {
            if (leaving && unsent.isEmpty()) {
                connection.finishWriting();
            }
        }
        return true;
    }

    /** Returns whether nothing else waits. */
    private synchronized boolean stage() {
        while (!unsent.isEmpty() && staged.hasRemaining()) {
            ByteBuffer frame = unsent.element();
            int step = Math.min(frame.remaining(), staged.remaining());
            staged.put(frame.slice(frame.position(), step));
            unsentBytes -= step;
            if (!frame.position(frame.position() + step).hasRemaining()) {
                unsent.remove();
            }
        }
        return unsent.isEmpty();
    }
}
