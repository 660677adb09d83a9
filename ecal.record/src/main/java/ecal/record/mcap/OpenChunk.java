package ecal.record.mcap;

import ecal.record.io.Packet;
import ecal.record.io.Writer;
import ecal.record.model.Entry;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The messages that wait to be written as one chunk, and their indexes. */
final class OpenChunk {
    /** Packing takes two more copies, which a huge message is spared. */
    private static final int MAX_PACKED_BYTES = 64 << 20;

    private final Packet records = new Packet();
    private final Map<Integer, Packet> indexes = new TreeMap<>();
    private final Zstandard zstd = new Zstandard();
    private long start = Long.MAX_VALUE;
    private long end;
    private long count;
    /** The last message, if its payload is still in the caller's array. */
    private @Nullable Entry borrowed;

    boolean isEmpty() {
        return count == 0;
    }

    /** With the indexes. */
    long size() {
        return records.size() + 2L * Long.BYTES * count;
    }

    /** A payload that is borrowed is not copied, so the chunk must be written before anything else is done. */
    void add(int channel, Entry entry, boolean borrow) {
        indexes.computeIfAbsent(channel, _ -> new Packet())
                .u64(entry.receiveTime())
                .u64(records.size());
        records.u8(Mcap.MESSAGE).u64((long) Mcap.MESSAGE_FIELDS + entry.size());
        records.u16(channel).u32(entry.clock()).u64(entry.receiveTime()).u64(entry.sendTime());
        if (borrow) {
            borrowed = entry;
        } else {
            records.bytes(entry.array(), entry.offset(), entry.size());
        }
        start = Math.min(start, entry.receiveTime());
        end = Math.max(end, entry.receiveTime());
        count++;
    }

    /** Writes the chunk and its message indexes at an offset of the file, and tells the summary once they are whole. */
    void write(Writer file, long offset, boolean compress, SummaryBuilder summary) {
        Entry tail = borrowed;
        if (tail != null && compress && tail.size() <= MAX_PACKED_BYTES) {
            records.bytes(tail.array(), tail.offset(), tail.size());
            tail = null;
        }
        CRC32 crc = new CRC32();
        crc.update(records.array(), 0, records.size());
        long plainSize = records.size();
        if (tail != null) {
            crc.update(tail.array(), tail.offset(), tail.size());
            plainSize += tail.size();
        }
        long size = compress && tail == null ? Math.min(zstd.pack(records), plainSize) : plainSize;
        String compression = size < plainSize ? Zstandard.NAME : "";
        Packet fields = new Packet()
                .u64(start)
                .u64(end)
                .u64(plainSize)
                .u32(crc.getValue())
                .text(compression)
                .u64(size);
        Packet head = new Packet().u8(Mcap.CHUNK).u64(fields.size() + size).bytes(fields);
        file.write(head.array(), 0, head.size());
        if (size < plainSize) {
            file.write(zstd.packed(), 0, (int) size);
        } else {
            file.write(records.array(), 0, records.size());
        }
        if (tail != null) {
            file.write(tail.array(), tail.offset(), tail.size());
        }
        long length = head.size() + size;
        Packet all = new Packet();
        Packet offsets = new Packet();
        indexes.forEach((channel, index) -> {
            offsets.u16(channel).u64(offset + length + all.size());
            all.u8(Mcap.MESSAGE_INDEX)
                    .u64(Short.BYTES + Integer.BYTES + (long) index.size())
                    .u16(channel)
                    .u32(index.size())
                    .bytes(index);
        });
        file.write(all.array(), 0, all.size());
        summary.add(
                Mcap.CHUNK_INDEX,
                new Packet()
                        .u64(start)
                        .u64(end)
                        .u64(offset)
                        .u64(length)
                        .u32(offsets.size())
                        .bytes(offsets)
                        .u64(all.size())
                        .text(compression)
                        .u64(size)
                        .u64(plainSize));
        indexes.forEach((channel, index) -> summary.addMessages(channel, index.size() / (2 * Long.BYTES), start, end));
    }

    void clear() {
        records.clear();
        indexes.clear();
        start = Long.MAX_VALUE;
        end = 0;
        count = 0;
        borrowed = null;
    }
}
