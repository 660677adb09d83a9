package ecal.net.tcp;

import ecal.api.spi.MalformedException;
import ecal.api.spi.Peer;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The first frame in each direction. The subscriber speaks first. */
final class Handshake {
    /** The pairing of a subscriber that does not say who it is, as no native one does. */
    static final long ANONYMOUS = 0;

    static final int ANSWER_SIZE = Frames.HEADER + 1;

    private static final int JAVA_BODY = 1 + 3 * Long.BYTES;
    private static final int MAX_BODY = 1024;

    private Handshake() {}

    /** The subscriber's part. */
    static void request(Connection connection, Peer publisher, long reached) throws IOException, MalformedException {
        ByteBuffer request = frame(publisher.isJava() ? JAVA_BODY : 1);
        if (publisher.isJava()) {
            request.putLong(publisher.id().number())
                    .putLong(publisher.pairing())
                    .putLong(reached);
        }
        connection.write(request.flip());
        int version = Byte.toUnsignedInt(readBody(connection).get());
        if (version != 0) {
            throw new MalformedException("it speaks version " + version + " of the protocol instead of 0");
        }
    }

    /** Who a subscriber is, and the clock up to which it needs no message. */
    record Request(long pairing, long reached) {}

    static Request readRequest(Connection connection, long publisher) throws IOException, MalformedException {
        ByteBuffer body = readBody(connection);
        if (body.remaining() != JAVA_BODY) {
            return new Request(ANONYMOUS, 0);
        }
        if (body.getLong(1) != publisher) {
            throw new ConnectException("meant for an earlier owner of the port");
        }
        return new Request(body.getLong(1 + Long.BYTES), body.getLong(1 + 2 * Long.BYTES));
    }

    static ByteBuffer answer() {
        return frame(1).flip();
    }

    private static ByteBuffer frame(int bodyLength) {
        ByteBuffer frame = ByteBuffer.allocate(Frames.HEADER + bodyLength).order(ByteOrder.LITTLE_ENDIAN);
        return Frames.putHeader(frame, Frames.HANDSHAKE, bodyLength).put((byte) 0);
    }

    private static ByteBuffer readBody(Connection connection) throws IOException, MalformedException {
        ByteBuffer header = connection.readHandshake(Frames.HEADER).order(ByteOrder.LITTLE_ENDIAN);
        long length = header.getLong(Frames.LENGTH_OFFSET);
        if (header.get(Frames.TYPE_OFFSET) != Frames.HANDSHAKE || length < 1 || length > MAX_BODY) {
            throw new MalformedException("its first frame is not an eCAL handshake");
        }
        connection.readHandshake(Frames.excess(header.getShort(0)));
        return connection.readHandshake((int) length).order(ByteOrder.LITTLE_ENDIAN);
    }
}
