package ecal.net.tcp;

import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;

/**
 * The layout of the stream. Integers are little-endian.
 *
 * <pre>
 * frame      u16 header length (12), u8 type, u8 0, u64 body length, body
 * handshake  u8 version (0); from Java to a Java publisher also u64 publisher id, u64 pairing, u64 clock reached
 * data       "ECAL", u16 length of the sample, sample (protobuf, without payload), payload
 * receipt    from Java to a Java publisher, with no frame around it: u64 clock of a message that asked for one
 * </pre>
 */
final class Frames {
    static final int HEADER = 12;
    static final int TYPE_OFFSET = 2;
    static final int LENGTH_OFFSET = 4;
    static final byte DATA = 0;
    static final byte HANDSHAKE = 1;

    static final int MAGIC = 0x4C414345;
    static final int DATA_PREFIX = 6;
    static final int MAX_SAMPLE = 0xFFFF;

    static final int SAMPLE_COMMAND = 1;
    static final int SAMPLE_TOPIC = 5;
    static final int SAMPLE_CONTENT = 6;
    static final int SAMPLE_PADDING = 8;

    /** Private to this library, and absent for best effort. */
    static final int SAMPLE_PROMISE = 1000;

    /** Private too: the number of the message's type, unless that is 0. */
    static final int SAMPLE_TYPE = 1001;

    static final int RELIABLE = 1;
    static final int ACKNOWLEDGED = 2;

    static final int TOPIC_HOST = 2;
    static final int TOPIC_PROCESS = 3;
    static final int TOPIC_ID = 6;
    static final int TOPIC_NAME = 7;
    static final int CONTENT_FILTER_ID = 1;
    static final int CONTENT_CLOCK = 2;
    static final int CONTENT_TIME = 3;
    static final int CONTENT_SIZE = 6;
    static final int CONTENT_HASH = 7;

    private Frames() {}

    static ByteBuffer putHeader(ByteBuffer target, byte type, long bodyLength) {
        return target.putShort((short) HEADER).put(type).put((byte) 0).putLong(bodyLength);
    }

    /** The bytes of a header beyond those we know, given the header length that it states. */
    static int excess(short headerLength) throws MalformedException {
        int excess = Short.toUnsignedInt(headerLength) - HEADER;
        if (excess < 0) {
            throw new MalformedException("a frame claims a header of only " + headerLength + " bytes");
        }
        return excess;
    }
}
