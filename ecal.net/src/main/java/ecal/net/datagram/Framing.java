package ecal.net.datagram;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * The layout of a datagram, little-endian.
 *
 * <pre>
 *  0  "ECAL"
 *  4  u8   version, 5
 *  8  u32  kind       whole message   announcement          fragment
 * 12  u32  id         -1              random                as announced
 * 16  u32  number     1               count of fragments    index, from 0
 * 20  u32  length     of the message  of the whole message  of this fragment
 * 24  data
 * </pre>
 *
 * <p>A message is a u16 with the length of its name, the name with a terminating zero, and then the body.
 */
public final class Framing {
    static final int HEADER_SIZE = 24;
    static final int MAX_DATAGRAM = 65_507;

    static final int ANNOUNCEMENT = 1;
    static final int FRAGMENT = 2;
    static final int WHOLE = 3;

    static final int KIND = 8;
    static final int ID = 12;
    static final int NUMBER = 16;
    static final int LENGTH = 20;

    private static final int MAGIC = 0x4C414345;
    private static final byte VERSION = 5;

    private Framing() {}

    /** The start of every message with this name. */
    public static byte[] encodeName(String name) {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(Short.BYTES + text.length + 1)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putChar((char) (text.length + 1))
                .put(text)
                .array();
    }

    static void putHeader(ByteBuffer datagram, int kind, int id, int number, int length) {
        datagram.putInt(MAGIC)
                .putInt(VERSION)
                .putInt(kind)
                .putInt(id)
                .putInt(number)
                .putInt(length);
    }

    static boolean hasHeader(ByteBuffer datagram) {
        return datagram.limit() >= HEADER_SIZE && datagram.getInt(0) == MAGIC && datagram.get(4) == VERSION;
    }
}
