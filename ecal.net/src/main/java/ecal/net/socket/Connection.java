package ecal.net.socket;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Objects;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/**
 * A TCP connection without send delay, in the clear or with TLS, which has a limited time for its handshakes. One thread at a time may read
 * and one write. It blocks until {@link #unblock()}, and for so long an interrupt of a thread that uses it closes it.
 *
 * <p>Bytes that a write does not take must be the next that are offered, since TLS may have sent a part of them.
 */
public final class Connection implements ByteChannel, GatheringByteChannel {
    static final Duration HANDSHAKE_TIME = Duration.ofSeconds(5);

    private final SocketChannel channel;
    private final InetSocketAddress remote;
    private final InetAddress local;
    private final Duration handshakeTime;
    private final long opened = System.nanoTime();
    private @Nullable TlsStream tls;
    private volatile @Nullable SelectionKey key;
    private boolean inHandshake;
    private volatile Doubt onDoubt = moved -> {
        if (moved) {
            abort();
        }
    };

    /** What to do about a connection after an outage between its two nodes. */
    @FunctionalInterface
    public interface Doubt {
        /** {@code moved} says that one of them has another address now. */
        void arise(boolean moved);
    }

    Connection(SocketChannel channel, Duration handshakeTime) throws IOException {
        this.channel = channel;
        this.handshakeTime = handshakeTime;
        remote = (InetSocketAddress) channel.getRemoteAddress();
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
        local = channel.socket().getLocalAddress();
        bePatient();
    }

    /** The address of the other end. */
    public InetAddress address() {
        return remote.getAddress();
    }

    /** The same with its port. */
    public InetSocketAddress remote() {
        return remote;
    }

    /** Does the handshake of TLS, which then carries everything. */
    public void secure(SSLEngine engine) throws IOException {
        inHandshake = true;
        try {
            tls = TlsStream.open(engine, this::readSocket, channel);
        } catch (SSLException e) {
            awaitEnd();
            throw e;
        } finally {
            inHandshake = false;
        }
    }

    /**
     * Reads exactly so many bytes. All calls share one deadline, so a peer gains nothing by trickling.
     *
     * @throws SocketTimeoutException if the time for the handshake is over
     * @throws EOFException if the peer has closed the connection
     */
    public ByteBuffer readHandshake(int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        inHandshake = true;
        try {
            while (bytes.hasRemaining()) {
                if (read(bytes) < 0) {
                    throw new EOFException("closed during the handshake");
                }
            }
        } finally {
            inHandshake = false;
        }
        return bytes.flip();
    }

    /** Whether bytes are waiting to be read. While it blocks. */
    public boolean hasInput() throws IOException {
        return (tls != null && tls.hasInput()) || input().available() > 0;
    }

    /** For a connection in the clear, while it blocks. */
    public InputStream input() throws IOException {
        return channel.socket().getInputStream();
    }

    /** From now on, reads fail within about four seconds if the other end's kernel no longer answers. */
    public void endIfUnreachable() {
        keepAlive(1, 1, 3);
    }

    /** The same within three minutes, as at first. The kernel's own two hours would outlast a NAT's memory, and keep threads for a dead host. */
    public void bePatient() {
        keepAlive(60, 10, 12);
    }

    /** By default, it is given up if its way is gone. */
    public void onDoubt(Doubt handler) {
        onDoubt = handler;
    }

    /** Tells it of an outage, after which another connection between the same nodes has been made. */
    public void doubt(Connection fresh) {
        endIfUnreachable();
        onDoubt.arise(!address().equals(fresh.address()) || !local.equals(fresh.local));
    }

    /** Closes it with a reset, so that the other end does not wait for what is unsent. */
    public void abort() {
        try {
            channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        } catch (IOException _) {
            // It has ended already.
        }
        close();
    }

    /** From now on, no read or write waits, and no interrupt closes it. */
    public void unblock() throws IOException {
        Selector selector = Selector.open();
        try {
            key = channel.configureBlocking(false).register(selector, 0);
        } finally {
            if (key == null || !isOpen()) {
                selector.close();
            }
        }
    }

    /** After {@link #unblock()}, waits for input or room, for up to a time. An interrupt and {@link #wakeUp()} end that. */
    public void await(boolean input, boolean room, long timeoutNanos) throws IOException {
        if (input && tls != null && tls.hasInput()) {
            return;
        }
        try {
            Objects.requireNonNull(key)
                    .interestOps((input ? SelectionKey.OP_READ : 0) | (room ? SelectionKey.OP_WRITE : 0))
                    .selector()
                    .select(_ -> {}, Math.ceilDiv(timeoutNanos, 1_000_000L));
        } catch (ClosedSelectorException | CancelledKeyException _) {
            throw new ClosedChannelException();
        }
    }

    /** Ends the present or next {@link #await}. On any thread. */
    public void wakeUp() {
        SelectionKey registered = key;
        if (registered != null) {
            registered.selector().wakeup();
        }
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        return tls != null ? tls.read(target) : readSocket(target);
    }

    /** While it blocks, it takes all. */
    @Override
    public int write(ByteBuffer bytes) throws IOException {
        return tls != null ? tls.write(bytes) : channel.write(bytes);
    }

    @Override
    public long write(ByteBuffer[] parts) throws IOException {
        return write(parts, 0, parts.length);
    }

    @Override
    public long write(ByteBuffer[] parts, int first, int count) throws IOException {
        if (tls == null) {
            return channel.write(parts, first, count);
        }
        long written = 0;
        for (int i = first; i < first + count && (i == first || !parts[i - 1].hasRemaining()); i++) {
            written += tls.write(parts[i]);
        }
        return written;
    }

    /** The other end reads what was written, and then the end of the stream. */
    public void finishWriting() throws IOException {
        channel.shutdownOutput();
    }

    @Override
    public boolean isOpen() {
        return channel.isOpen();
    }

    /** Closes the socket, and so ends a read, write or wait on another thread. Idempotent. */
    @Override
    public void close() {
        release(channel);
        SelectionKey registered = key;
        release(registered == null ? null : registered.selector());
    }

    /** Closes a socket or selector, if there is one. */
    public static void release(@Nullable Closeable socket) {
        try {
            if (socket != null) {
                socket.close();
            }
        } catch (IOException _) {
            // The descriptor is gone either way.
        }
    }

    private int readSocket(ByteBuffer target) throws IOException {
        if (!inHandshake) {
            return channel.read(target);
        }
        long left = handshakeTime.minusNanos(System.nanoTime() - opened).toMillis();
        if (left <= 0) {
            throw new SocketTimeoutException("Read timed out");
        }
        channel.socket().setSoTimeout((int) left);
        int count = input().read(target.array(), target.arrayOffset() + target.position(), target.remaining());
        target.position(target.position() + Math.max(count, 0));
        return count;
    }

    /** To close with unread input would reset the connection, and the other end might not learn why it was refused. */
    public void awaitEnd() {
        inHandshake = true;
        try {
            finishWriting();
            ByteBuffer ignored = ByteBuffer.allocate(4096);
            while (readSocket(ignored) >= 0) {
                ignored.clear();
            }
        } catch (IOException _) {
            // That is an end too.
        }
    }

    private void keepAlive(int idleSeconds, int intervalSeconds, int probes) {
        try {
            channel.setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, intervalSeconds)
                    .setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, probes)
                    .setOption(ExtendedSocketOptions.TCP_KEEPIDLE, idleSeconds);
        } catch (IOException | UnsupportedOperationException | NoClassDefFoundError _) {
            // It has ended already, or the runtime lacks the options and the caller's own bound applies.
        }
    }
}
