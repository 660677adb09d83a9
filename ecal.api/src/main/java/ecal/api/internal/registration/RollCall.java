package ecal.api.internal.registration;

import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What Java nodes send each other in place of single registrations. It is a sample with nothing but the private
 * field, and so without a command.
 *
 * <pre>
 * 1 magic   2 node   20 present: for each entity its number, fingerprint and topic
 * 21 wanted: numbers; all 64 bits, big-endian
 * 22 a sample, repeated
 * </pre>
 *
 * @param present entities of the node that are still as it last announced them, each followed by that sample's fingerprint and by
 *     the {@linkplain Headline#hash hash} of its topic
 * @param wanted entities of other nodes whose last registration this node lacks
 * @param samples registrations, which would cost each receiver a system call apiece
 */
public record RollCall(long node, LongBuffer present, LongBuffer wanted, List<ByteBuffer> samples) {
    private static final int PRESENT = 20;
    private static final int WANTED = 21;
    private static final int SAMPLE = 22;

    /** Stands for the bytes of a sample, and is never 0. */
    public static long fingerprint(ByteBuffer sample) {
        CRC32 upper = new CRC32();
        CRC32C lower = new CRC32C();
        upper.update(sample.duplicate());
        lower.update(sample.duplicate());
        return upper.getValue() << Integer.SIZE | lower.getValue() | 1;
    }

    public static byte[] encode(long node, List<Long> present, List<Long> wanted) {
        return new WireWriter()
                .message(
                        ExtensionFormat.FIELD,
                        ExtensionFormat.encode(node)
                                .bytes(PRESENT, pack(present))
                                .bytes(WANTED, pack(wanted)))
                .toBytes();
    }

    public static byte[] bundle(long node, List<byte[]> samples) {
        WireWriter fields = ExtensionFormat.encode(node);
        samples.forEach(sample -> fields.bytes(SAMPLE, sample));
        return new WireWriter().message(ExtensionFormat.FIELD, fields).toBytes();
    }

    public static boolean isOne(byte[] sample) {
        try {
            return decode(ByteBuffer.wrap(sample)) != null;
        } catch (MalformedException _) {
            return false;
        }
    }

    /** Returns null for any other sample. The result is a view of this one. */
    public static @Nullable RollCall decode(ByteBuffer sample) throws MalformedException {
        WireReader outer = new WireReader(sample);
        if (!outer.next() || outer.field() != ExtensionFormat.FIELD || !ExtensionFormat.startsWithMagic(outer)) {
            return null;
        }
        long node = 0;
        LongBuffer present = LongBuffer.allocate(0);
        LongBuffer wanted = present;
        List<ByteBuffer> samples = new ArrayList<>();
        for (WireReader in = outer.asMessage(); in.next(); ) {
            switch (in.field()) {
                case 2 -> node = in.asLong();
                case PRESENT -> present = sample.slice(in.offset(), in.length()).asLongBuffer();
                case WANTED -> wanted = sample.slice(in.offset(), in.length()).asLongBuffer();
                case SAMPLE -> samples.add(sample.slice(in.offset(), in.length()));
                default -> {}
            }
        }
        return new RollCall(node, present, wanted, samples);
    }

    private static byte[] pack(List<Long> numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(numbers.size() * Long.BYTES);
        numbers.forEach(bytes::putLong);
        return bytes.array();
    }
}
