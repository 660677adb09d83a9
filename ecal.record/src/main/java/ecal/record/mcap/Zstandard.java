package ecal.record.mcap;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.util.Native;
import ecal.record.io.Packet;
import ecal.record.io.Unreadable;
import java.util.Optional;

/** Zstandard, through the native library that zstd-jni unpacks from its jar. Not thread-safe. */
public final class Zstandard {
    static final String NAME = "zstd";

    /** Higher ones gain little on recordings, and halve the speed. */
    private static final int LEVEL = 1;

    private byte[] packed = new byte[0];

    Zstandard() {}

    /** Asked only when needed, since the JDK may print a warning. */
    private static final class Library {
        static final Optional<String> OBSTACLE = load();

        private static Optional<String> load() {
            try {
                Native.load();
                return Optional.empty();
            } catch (RuntimeException | LinkageError e) {
                return Optional.of("zstd's library does not load ("
                        + String.valueOf(e.getMessage()).lines().findFirst().orElse("")
                        + "); it needs native access, and a java.io.tmpdir where programs may be written and run");
            }
        }
    }

    /** Why it cannot be used, if so. */
    public static Optional<String> obstacle() {
        return Library.OBSTACLE;
    }

    /** Returns the size of the result, which is at the start of {@link #packed()}. */
    long pack(Packet plain) {
        int bound = Math.toIntExact(Zstd.compressBound(plain.size()));
        packed = packed.length < bound ? new byte[bound] : packed;
        return Zstd.compressByteArray(packed, 0, packed.length, plain.array(), 0, plain.size(), LEVEL);
    }

    byte[] packed() {
        return packed;
    }

    /** Returns how many bytes of the output were filled. The output is the window, whatever size a frame declares for that. */
    static int unpack(byte[] input, int from, int to, byte[] output) {
        Unreadable.require(obstacle().isEmpty(), obstacle().orElse(""));
        try {
            return (int) Zstd.decompressByteArray(output, 0, output.length, input, from, to - from);
        } catch (ZstdException e) {
            throw new Unreadable("its zstd data is refused (" + e.getMessage() + ")");
        }
    }
}
