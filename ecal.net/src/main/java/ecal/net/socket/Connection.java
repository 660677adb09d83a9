package ecal.net.socket;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/** A blocking TCP connection without send delay, which has a limited time for its handshake. */
public final class Connection implements AutoCloseable {
    static final Duration HANDSHAKE_TIME = Duration.ofSeconds(5);

    private final SocketChannel channel;
    private final InetAddress address;
    private final Duration handshakeTime;
    private final long opened = System.nanoTime();

    Connection(SocketChannel channel, Duration handshakeTime) throws IOException {
        this.channel = channel;
        this.handshakeTime = handshakeTime;
        address = channel.socket().getInetAddress();
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
    }

    /** The socket. While it is in blocking mode, interrupting a thread that uses it closes it. */
    public SocketChannel channel() {
        return channel;
    }

    /** The address of the other end. */
    public InetAddress address() {
        return address;
    }

    /**
     * Reads exactly so many bytes. All calls share one deadline, so a peer gains nothing by trickling.
     *
     * @throws SocketTimeoutException if the time for the handshake is over
     * @throws EOFException if the peer has closed the connection
     */
    public ByteBuffer readHandshake(int length) throws IOException {
        byte[] bytes = new byte[length];
        for (int filled = 0; filled < length; ) {
            long left = handshakeTime.minusNanos(System.nanoTime() - opened).toMillis();
            if (left <= 0) {
                throw new SocketTimeoutException("Read timed out");
            }
            channel.socket().setSoTimeout((int) left);
            int count = channel.socket().getInputStream().read(bytes, filled, length - filled);
            if (count < 0) {
                throw new EOFException("closed during the handshake");
            }
            filled += count;
        }
        return ByteBuffer.wrap(bytes);
    }

    /** Whether bytes are waiting to be read. */
    public boolean hasInput() throws IOException {
        return channel.socket().getInputStream().available() > 0;
    }

    /** From now on, reads fail within about four seconds if the other end's kernel no longer answers. */
    public void endIfUnreachable() {
        try {
            channel.setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, 1)
                    .setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 3)
                    .setOption(ExtendedSocketOptions.TCP_KEEPIDLE, 1);
        } catch (IOException | UnsupportedOperationException | NoClassDefFoundError _) {
            // It has ended already, or the runtime lacks the options and the caller's own bound applies.
        }
    }

    /** Writes all remaining bytes. */
    public void write(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    /** Closes the socket, and so ends a read or write on another thread. Idempotent. */
    @Override
    public void close() {
        release(channel);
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
}
