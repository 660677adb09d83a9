package ecal.net.socket;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.WritableByteChannel;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;

/**
 * TLS on a socket that may or may not block. A write counts bytes as taken only once the kernel has their records, so that
 * nothing which was promised depends on this process.
 */
final class TlsStream {
    private static final int RECORDS_AT_ONCE = 4;

    /** Reads the socket. */
    interface Input {
        int read(ByteBuffer target) throws IOException;
    }

    private final SSLEngine engine;
    private final Input input;
    private final WritableByteChannel output;
    private final int recordSize;

    // Each is ready to be read from.
    private ByteBuffer arrived;
    private final ByteBuffer decrypted;
    private ByteBuffer encrypted;

    /** Whether what has arrived is less than a record. */
    private boolean starved = true;

    /** How many of the next bytes to be written are encrypted already. */
    private int ahead;

    private TlsStream(SSLEngine engine, Input input, WritableByteChannel output) {
        this.engine = engine;
        this.input = input;
        this.output = output;
        recordSize = engine.getSession().getPacketBufferSize();
        arrived = ByteBuffer.allocate(recordSize).flip();
        decrypted = ByteBuffer.allocate(recordSize).flip();
        encrypted = ByteBuffer.allocate(recordSize).flip();
    }

    /** Does the handshake on a socket that blocks. If that fails, the other end is told why. */
    static TlsStream open(SSLEngine engine, Input input, WritableByteChannel output) throws IOException {
        TlsStream stream = new TlsStream(engine, input, output);
        try {
            engine.beginHandshake();
            while (engine.getHandshakeStatus() != SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING) {
                switch (engine.getHandshakeStatus()) {
                    case NEED_TASK -> engine.getDelegatedTask().run();
                    case NEED_WRAP -> stream.speak();
                    default -> {
                        if (stream.decrypt() < 0) {
                            throw new EOFException("closed during the handshake of TLS");
                        }
                    }
                }
            }
        } catch (SSLException e) {
            try {
                stream.speak();
            } catch (IOException unheard) {
                e.addSuppressed(unheard);
            }
            throw e;
        }
        return stream;
    }

    /** Whether a read can get on without the socket. */
    boolean hasInput() {
        return decrypted.hasRemaining() || !starved;
    }

    int read(ByteBuffer target) throws IOException {
        int count = 0;
        while (target.hasRemaining() && (count == 0 || hasInput())) {
            if (decrypted.hasRemaining()) {
                int step = Math.min(target.remaining(), decrypted.remaining());
                target.put(target.position(), decrypted, decrypted.position(), step)
                        .position(target.position() + step);
                decrypted.position(decrypted.position() + step);
                count += step;
            } else {
                int progress = decrypt();
                if (progress <= 0) {
                    return count > 0 ? count : progress;
                }
            }
        }
        return count;
    }

    int write(ByteBuffer bytes) throws IOException {
        int start = bytes.position();
        while (!encrypted.hasRemaining() || (output.write(encrypted) >= 0 && !encrypted.hasRemaining())) {
            int taken = Math.min(ahead, bytes.remaining());
            bytes.position(bytes.position() + taken);
            ahead -= taken;
            if (!bytes.hasRemaining()) {
                break;
            }
            encrypt(bytes);
        }
        return bytes.position() - start;
    }

    /** Leaves the position of the bytes. */
    private void encrypt(ByteBuffer bytes) throws IOException {
        if (bytes.remaining() > recordSize && encrypted.capacity() == recordSize) {
            encrypted = ByteBuffer.allocate(RECORDS_AT_ONCE * recordSize);
        }
        int start = bytes.position();
        encrypted.clear();
        try {
            do {
                if (engine.wrap(bytes, encrypted).getStatus() == SSLEngineResult.Status.CLOSED) {
                    throw new ClosedChannelException();
                }
            } while (bytes.hasRemaining() && encrypted.remaining() >= recordSize);
        } finally {
            encrypted.flip();
            ahead = bytes.position() - start;
            bytes.position(start);
        }
    }

    private void speak() throws IOException {
        engine.wrap(ByteBuffer.allocate(0), encrypted.clear());
        output.write(encrypted.flip());
    }

    /** Reads or decrypts once. Returns 0 if the socket has nothing, and less at the end of the stream. */
    private int decrypt() throws IOException {
        if (starved) {
            if (arrived.limit() == arrived.capacity() && arrived.capacity() == recordSize) {
                arrived = ByteBuffer.allocate(RECORDS_AT_ONCE * recordSize)
                        .put(arrived)
                        .flip();
            }
            int count;
            try {
                count = input.read(arrived.compact());
            } finally {
                arrived.flip();
            }
            if (count <= 0) {
                return count;
            }
        }
        SSLEngineResult.Status status;
        try {
            status = engine.unwrap(arrived, decrypted.compact()).getStatus();
        } finally {
            decrypted.flip();
        }
        if (status == SSLEngineResult.Status.BUFFER_OVERFLOW) {
            throw new SSLException("a record is too large");
        }
        starved = status == SSLEngineResult.Status.BUFFER_UNDERFLOW || !arrived.hasRemaining();
        return status == SSLEngineResult.Status.CLOSED ? -1 : 1;
    }
}
