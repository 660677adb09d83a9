package ecal.record.mcap;

import ecal.record.io.Packet;
import ecal.record.io.Unreadable;
import io.airlift.compress.v3.zstd.ZstdJavaCompressor;
import io.airlift.compress.v3.zstd.ZstdJavaDecompressor;

/** Zstandard in pure Java. It needs {@code sun.misc.Unsafe}, which a JVM may deny. Not thread-safe. */
public final class Zstd {
    static final String NAME = "zstd";

    /** What to tell a user when {@link #isAvailable()} is false. */
    public static final String DENIED = "zstd needs the JVM option --sun-misc-unsafe-memory-access=allow";

    private byte[] packed = new byte[0];

    Zstd() {}

    /** Asked only when needed, since the JDK may print a warning. */
    private static final class Probe {
        static final boolean WORKS = works();

        private static boolean works() {
            try {
                return new Zstd().pack(new Packet().u64(0)) > 0;
            } catch (UnsupportedOperationException | LinkageError _) {
                return false;
            }
        }
    }

    public static boolean isAvailable() {
        return Probe.WORKS;
    }

    /** Returns the size of the result, which is at the start of {@link #packed()}. */
    int pack(Packet plain) {
        ZstdJavaCompressor compressor = new ZstdJavaCompressor();
        int bound = compressor.maxCompressedLength(plain.size());
        packed = packed.length < bound ? new byte[bound] : packed;
        return compressor.compress(plain.array(), 0, plain.size(), packed, 0, packed.length);
    }

    byte[] packed() {
        return packed;
    }

    /** Returns how many bytes of the output were filled. */
    static int unpack(byte[] input, int from, int to, byte[] output) {
        Unreadable.require(isAvailable(), DENIED);
        try {
            return new ZstdJavaDecompressor().decompress(input, from, to - from, output, 0, output.length);
        } catch (RuntimeException e) {
            throw new Unreadable("its zstd data is refused (" + e.getMessage() + ")");
        }
    }
}
