package ecal.tests.harness;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.zip.CRC32;

/** Test payloads. The native peer's pattern.py makes the same bytes. */
public final class Pattern {
    /** A prime, so that bytes displaced by pages or fragments do not match by accident. */
    private static final int PERIOD = 65_521;

    private Pattern() {}

    /** The SHA-256 digests of (seed, 0), (seed, 1) and so on, repeated after 65,521 bytes. */
    public static byte[] of(int size, long seed) {
        byte[] bytes = new byte[size];
        int period = Math.min(size, PERIOD);
        MessageDigest sha = sha256();
        for (int at = 0, index = 0; at < period; at += sha.getDigestLength(), index++) {
            byte[] digest = sha.digest(
                    littleEndian(new byte[12]).putLong(seed).putInt(index).array());
            System.arraycopy(digest, 0, bytes, at, Math.min(digest.length, period - at));
        }
        for (int at = period; at < size; at += period) {
            System.arraycopy(bytes, 0, bytes, at, Math.min(period, size - at));
        }
        return bytes;
    }

    /** One message of a burst: the number in eight little-endian bytes, then zeros. */
    public static byte[] numbered(long number, int size) {
        return littleEndian(new byte[size]).putLong(number).array();
    }

    public static long numberOf(byte[] message) {
        return littleEndian(message).getLong();
    }

    public static long crc32(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return crc.getValue();
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            if (e.getCause() instanceof OutOfMemoryError full) {
                // A peer with a full heap tries again.
                throw full;
            }
            throw new IllegalStateException(e);
        }
    }
}
