package ecal.net.service;

import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;

/**
 * The frames of a service connection. Integers are big-endian.
 *
 * <pre>
 * 0 u32 body length   4 u8 version   5 u8 type   6 u16 header length   8 reserved, up to the header length
 * </pre>
 *
 * In version 0 only a response has a frame, whose header is zero after the length.
 */
enum FrameType {
    HANDSHAKE_REQUEST(1),
    HANDSHAKE_RESPONSE(2),
    REQUEST(3),
    RESPONSE(4),
    BARE_RESPONSE(0);

    static final int HEADER_SIZE = 16;
    static final byte VERSION = 1;

    private final int code;

    FrameType(int code) {
        this.code = code;
    }

    /** The bytes that follow the first {@link #HEADER_SIZE}: the rest of the header, and the body. */
    record Lengths(int padding, int body) {}

    /** Starts a frame in a buffer that has room for the first bytes of its body. */
    ByteBuffer start(int bodyLength, int room) {
        ByteBuffer frame = ByteBuffer.allocate(HEADER_SIZE + room).putInt(bodyLength);
        if (this == BARE_RESPONSE) {
            return frame.position(HEADER_SIZE);
        }
        return frame.put(VERSION).put((byte) code).putShort((short) HEADER_SIZE).putLong(0);
    }

    /** Consumes the header of a frame that must be of this type. */
    Lengths readHeader(ByteBuffer in, long maxBody) throws MalformedException {
        int at = in.position();
        long body = Integer.toUnsignedLong(in.getInt(at));
        int type = Byte.toUnsignedInt(in.get(at + 5));
        int header = Short.toUnsignedInt(in.getShort(at + 6));
        if (type != code) {
            throw new MalformedException("it sent a frame of type " + type + " where type " + code + " is due");
        }
        if (body > maxBody) {
            String remedy =
                    this == HANDSHAKE_REQUEST || this == HANDSHAKE_RESPONSE ? "" : "; raise java.limits.message_bytes";
            throw new MalformedException("it sent a frame of " + body + " bytes, beyond the limit" + remedy);
        }
        in.position(at + HEADER_SIZE);
        return new Lengths(Math.max(header - HEADER_SIZE, 0), (int) body);
    }
}
