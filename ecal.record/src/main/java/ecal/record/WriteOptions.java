package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.io.Budget;
import ecal.record.mcap.Zstandard;
import ecal.record.model.Nanos;
import ecal.record.model.Parts;
import java.time.Duration;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/** How a recording is written. Immutable. */
public final class WriteOptions {
    private static final WriteOptions DEFAULTS = new WriteOptions(
            Compression.AUTOMATIC,
            false,
            new Parts(Long.MAX_VALUE, Long.MAX_VALUE),
            Math.min(256 << 20, Budget.SHARE),
            false,
            false);

    final Compression compression;
    final boolean overwrite;
    final Parts parts;
    final long memoryBytes;
    final boolean keepTies;
    final boolean neverWait;

    private WriteOptions(
            Compression compression,
            boolean overwrite,
            Parts parts,
            long memoryBytes,
            boolean keepTies,
            boolean neverWait) {
        this.compression = compression;
        this.overwrite = overwrite;
        this.parts = parts;
        this.memoryBytes = memoryBytes;
        this.keepTies = keepTies;
        this.neverWait = neverWait;
    }

    /** {@return options for one new file, compressed as far as time allows} */
    public static WriteOptions defaults() {
        return DEFAULTS;
    }

    /**
     * {@return a copy with another compression for MCAP}
     *
     * @param compression automatic by default
     */
    public WriteOptions compression(Compression compression) {
        return new WriteOptions(
                Objects.requireNonNull(compression, "compression"), overwrite, parts, memoryBytes, keepTies, neverWait);
    }

    /**
     * {@return a copy that replaces a recording of the same name, or refuses to}
     *
     * @param enabled false by default
     */
    public WriteOptions overwrite(boolean enabled) {
        return new WriteOptions(compression, enabled, parts, memoryBytes, keepTies, neverWait);
    }

    /**
     * {@return a copy that goes on in a new file at about a size} After {@code drive.mcap} comes {@code drive_1.mcap}.
     *
     * @param bytes a file takes at least one message, however large
     */
    public WriteOptions splitAtBytes(long bytes) {
        return new WriteOptions(
                compression,
                overwrite,
                new Parts(positive("size of a file", bytes), parts.nanos()),
                memoryBytes,
                keepTies,
                neverWait);
    }

    /**
     * {@return a copy that goes on in a new file after a time}
     *
     * @param span of the receive times in one file
     */
    public WriteOptions splitEvery(Duration span) {
        return new WriteOptions(
                compression,
                overwrite,
                new Parts(parts.bytes(), positive("time span of a file", Nanos.of(span))),
                memoryBytes,
                keepTies,
                neverWait);
    }

    /**
     * {@return a copy with another bound on the messages in memory} They wait for the disk, or make up a {@link PreBuffer}.
     *
     * @param bytes by default 256 MiB, or a quarter of the heap if that is less; one larger message is still accepted
     * @throws IllegalArgumentException if that is less than 1 MiB, or more than half of the heap
     */
    public WriteOptions memoryBytes(long bytes) {
        if (bytes < 1 << 20 || bytes > 2 * Budget.SHARE) {
            throw new IllegalArgumentException("The memory for messages must be from 1 MiB to half of the heap, "
                    + 2 * Budget.SHARE + " bytes, but was " + bytes);
        }
        return new WriteOptions(compression, overwrite, parts, bytes, keepTies, neverWait);
    }

    /**
     * {@return a copy that keeps equal receive times in a measurement} Native eCAL reads only one message for each topic and
     * time, so by default each further one is moved on by a microsecond.
     *
     * @param enabled false by default
     */
    public WriteOptions keepTies(boolean enabled) {
        return new WriteOptions(compression, overwrite, parts, memoryBytes, enabled, neverWait);
    }

    /**
     * {@return a copy whose recorder holds no publisher back} It drops and counts even reliable messages when the disk is too slow.
     *
     * @param enabled false by default
     */
    public WriteOptions neverWait(boolean enabled) {
        return new WriteOptions(compression, overwrite, parts, memoryBytes, keepTies, enabled);
    }

    /** Says for each chunk whether to compress it, given whether there is time for that. */
    BooleanSupplier compress(BooleanSupplier hasTime) {
        if (compression == Compression.ZSTD) {
            Zstandard.obstacle().ifPresent(obstacle -> {
                throw new EcalException("Cannot compress: " + obstacle);
            });
        }
        return compression == Compression.AUTOMATIC && Zstandard.obstacle().isEmpty()
                ? hasTime
                : () -> compression == Compression.ZSTD;
    }

    private static long positive(String what, long value) {
        if (value <= 0) {
            throw new IllegalArgumentException("The " + what + " must be positive");
        }
        return value;
    }
}
