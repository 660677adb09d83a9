package ecal.net.service;

import ecal.api.core.EntityId;
import ecal.api.spi.MalformedException;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The handshake. The client sends its lowest and highest version, and the server the one that it chose.
 *
 * <p>To a Java server, a Java client adds who it is, and their connection then is a {@link Duplex}:
 * {@code u64 magic, u64 id, i32 process id, host name}.
 */
final class Greetings {
    /** "eCAL4J" in ASCII. */
    private static final long MAGIC = 0x6543414C344AL;

    private static final int IDENTITY_SIZE = 2 * Long.BYTES + Integer.BYTES;
    private static final int MAX_BODY = 1024;

    private Greetings() {}

    static void asClient(Connection connection, @Nullable EntityId client) throws IOException, MalformedException {
        ByteBuffer body = ByteBuffer.allocate(MAX_BODY).put(FrameType.VERSION).put(FrameType.VERSION);
        if (client != null) {
            byte[] host = client.hostName().getBytes(StandardCharsets.UTF_8);
            body.putLong(MAGIC).putLong(client.number()).putInt(client.processId());
            body.put(host, 0, Math.min(host.length, body.remaining()));
        }
        int size = body.flip().remaining();
        connection.write(FrameType.HANDSHAKE_REQUEST.start(size, size).put(body).flip());
        int version = nextByte(read(connection, FrameType.HANDSHAKE_RESPONSE));
        if (version != FrameType.VERSION) {
            throw new MalformedException("it chose version " + version + " of the service protocol instead of 1");
        }
    }

    /** Reads the client's greeting, and returns who it is. */
    static EntityId hear(Connection connection) throws IOException, MalformedException {
        ByteBuffer body = read(connection, FrameType.HANDSHAKE_REQUEST);
        int lowest = nextByte(body);
        int highest = nextByte(body);
        if (lowest > FrameType.VERSION || highest < FrameType.VERSION) {
            throw new MalformedException(
                    "it speaks versions " + lowest + " to " + highest + " of the service protocol, and not 1");
        }
        if (body.remaining() < IDENTITY_SIZE || body.getLong() != MAGIC) {
            return new EntityId(0, 0, connection.address().getHostAddress());
        }
        return new EntityId(
                body.getLong(),
                body.getInt(),
                StandardCharsets.UTF_8.decode(body).toString());
    }

    static void answer(Connection connection) throws IOException {
        connection.write(
                FrameType.HANDSHAKE_RESPONSE.start(1, 1).put(FrameType.VERSION).flip());
    }

    private static ByteBuffer read(Connection connection, FrameType type) throws IOException, MalformedException {
        FrameType.Lengths lengths = type.readHeader(connection.readHandshake(FrameType.HEADER_SIZE), MAX_BODY);
        return connection.readHandshake(lengths.padding() + lengths.body()).position(lengths.padding());
    }

    private static int nextByte(ByteBuffer body) {
        return body.hasRemaining() ? Byte.toUnsignedInt(body.get()) : 0;
    }
}
