package ecal.tests.crashes;

import java.nio.ByteBuffer;
import java.util.random.RandomGenerator;
import java.util.zip.CRC32;

/** Payloads of the host's monotonic time, random bytes, and a CRC-32 of both. victim.py has the same format. */
final class Stamped {
    private static final int SMALLEST = Long.BYTES + Integer.BYTES;

    private Stamped() {}

    /** One in sixteen can be large enough to need several datagrams. */
    static byte[] next(RandomGenerator random) {
        byte[] payload = new byte[SMALLEST + random.nextInt(random.nextInt(16) == 0 ? 100_000 : 3000)];
        random.nextBytes(payload);
        ByteBuffer.wrap(payload).putLong(System.nanoTime()).putInt(payload.length - Integer.BYTES, checksum(payload));
        return payload;
    }

    static boolean isIntact(byte[] payload) {
        return payload.length >= SMALLEST
                && ByteBuffer.wrap(payload).getInt(payload.length - Integer.BYTES) == checksum(payload);
    }

    static long timeOf(byte[] payload) {
        return ByteBuffer.wrap(payload).getLong();
    }

    private static int checksum(byte[] payload) {
        CRC32 crc = new CRC32();
        crc.update(payload, 0, payload.length - Integer.BYTES);
        return (int) crc.getValue();
    }
}
