package ecal.record.mcap;

import ecal.record.io.Budget;
import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Entry;
import ecal.record.model.Order;
import ecal.record.model.Run;
import ecal.record.model.Track;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Predicate;
import java.util.zip.CRC32;

/**
 * A range of a file that holds messages: one chunk record, or records outside any chunk.
 *
 * @param plainSize the size of the records when they are unpacked
 * @param channels the ids of its messages
 */
record Stretch(
        Inputs.Input file,
        Catalog catalog,
        long offset,
        long length,
        boolean isChunk,
        long plainSize,
        long start,
        long end,
        BitSet channels)
        implements Run {

    /** No byte of LZ4 or zstd stands for more. */
    private static final long MAX_RATIO = 32_768;

    /** Unpacked records: a range of an array. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Records(byte[] array, int from, int to) {
        Fields fields() {
            return new Fields(array, from, to);
        }
    }

    /** Reads a chunk record, unpacks it and checks it. */
    static Records unpack(Inputs.Input file, long offset, long length) {
        byte[] stored = file.bytes("it", offset, length);
        Fields record = new Fields(stored);
        Unreadable.require(record.u8() == Mcap.CHUNK, "it is another kind of record");
        long plainSize = record.skip(3L * Long.BYTES).u64();
        long crc = record.u32();
        String compression = record.text();
        Fields packed = record.part(record.u64());
        Records records = new Records(stored, packed.position(), packed.position() + packed.remaining());
        if (!compression.isEmpty()) {
            Unreadable.require(plainSize <= packed.remaining() * MAX_RATIO, "its stated size is impossible");
            byte[] plain = new byte[Budget.check("unpacked, it", plainSize)];
            records = new Records(
                    plain,
                    0,
                    switch (compression) {
                        case Zstandard.NAME -> Zstandard.unpack(stored, records.from(), records.to(), plain);
                        case "lz4" -> Lz4Frames.decode(stored, records.from(), records.to(), plain);
                        default ->
                            throw new Unreadable(
                                    "the compression '" + compression.substring(0, Math.min(compression.length(), 40))
                                            + "' is not supported");
                    });
        }
        Unreadable.require(records.to() - records.from() == plainSize, "its size is not the stated one");
        CRC32 actual = new CRC32();
        actual.update(records.array(), records.from(), (int) plainSize);
        Unreadable.require(crc == 0 || crc == actual.getValue(), "its checksum is wrong");
        return records;
    }

    static Unreadable damaged(long offset, Unreadable cause) {
        return new Unreadable("the chunk at byte " + offset + ": " + cause.getMessage());
    }

    @Override
    public long lowestRank() {
        return offset;
    }

    @Override
    public boolean mayHold(Predicate<Track> wanted) {
        return channels.stream().anyMatch(id -> catalog.offers(id, wanted));
    }

    @Override
    public long weight() {
        return Math.clamp(Math.max(plainSize, length), 0, Budget.SHARE);
    }

    @Override
    public Cursor open(long from, Predicate<Track> wanted) {
        try {
            Records records = isChunk
                    ? unpack(file, offset, length)
                    : new Records(file.bytes("it", offset, length), 0, (int) length);
            Unreadable.require(records.to() - records.from() == plainSize, "its size is not the one in the index");
            return new Messages(records, from, wanted);
        } catch (Unreadable e) {
            throw damaged(offset, e);
        }
    }

    private final class Messages implements Cursor {
        private final Records records;
        private final int[] order;
        private long[] times = new long[16];
        private int[] positions = new int[16];
        private int place = -1;

        Messages(Records records, long from, Predicate<Track> wanted) {
            this.records = records;
            int count = 0;
            for (Fields rest = records.fields(); rest.remaining() > 0; ) {
                int position = rest.position();
                int opcode = rest.u8();
                Fields body = rest.part(rest.u64());
                if (opcode != Mcap.MESSAGE) {
                    continue;
                }
                boolean offered = catalog.offers(body.u16(), wanted);
                long time = body.skip(Integer.BYTES).u64();
                body.skip(Long.BYTES);
                Unreadable.require(time >= start && time <= end, "a message lies outside its stated time span");
                if (time >= from && offered) {
                    if (count == times.length) {
                        times = Arrays.copyOf(times, 2 * count);
                        positions = Arrays.copyOf(positions, 2 * count);
                    }
                    times[count] = time;
                    positions[count++] = position;
                }
            }
            order = Order.of(times, count);
        }

        @Override
        public boolean advance() {
            return ++place < order.length;
        }

        @Override
        public long time() {
            return times[order[place]];
        }

        @Override
        public long rank() {
            return offset;
        }

        @Override
        public Entry read() {
            Fields record = new Fields(records.array(), positions[order[place]] + 1, records.to());
            Fields body = record.part(record.u64());
            Catalog.Channel channel = catalog.channel(body.u16());
            long clock = channel.clockHigh() << Integer.SIZE | body.u32();
            return new Entry(
                    channel.track(),
                    body.u64(),
                    body.u64(),
                    clock,
                    channel.filterId(),
                    records.array(),
                    body.position(),
                    body.remaining());
        }
    }
}
