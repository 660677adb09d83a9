package ecal.record.mcap;

import ecal.record.io.Packet;
import ecal.record.io.Spool;
import ecal.record.io.Writer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;

/** Collects the summary of a file that is being written. It hears only of what is whole in the file. */
final class SummaryBuilder implements AutoCloseable {
    private final Path file;
    private final Map<Integer, Spool> groups = new TreeMap<>();
    private final Map<Integer, Integer> recordCounts = new HashMap<>();
    private final Map<Integer, Long> messageCounts = new TreeMap<>();
    private long size;
    private long start = Long.MAX_VALUE;
    private long end;

    SummaryBuilder(Path file) {
        this.file = file;
    }

    void add(int opcode, Packet body) {
        groups.computeIfAbsent(opcode, _ -> new Spool(file)).add(Mcap.record(opcode, body));
        recordCounts.merge(opcode, 1, Integer::sum);
        size += Mcap.PREFIX + body.size();
    }

    void addMessages(int channel, long count, long first, long last) {
        messageCounts.merge(channel, count, Long::sum);
        start = Math.min(start, first);
        end = Math.max(end, last);
    }

    /** By channel. */
    Map<Integer, Long> messageCounts() {
        return messageCounts;
    }

    /** About the bytes that it will take. */
    long size() {
        return size + 512 + 10L * messageCounts.size();
    }

    /** Writes the summary at an offset of the file, with all that follows it. */
    void write(Writer out, long offset) {
        add(Mcap.STATISTICS, statistics());
        CRC32 crc = new CRC32();
        Packet offsets = new Packet();
        long at = offset;
        for (Map.Entry<Integer, Spool> group : groups.entrySet()) {
            offsets.bytes(Mcap.record(
                    Mcap.SUMMARY_OFFSET,
                    new Packet().u8(group.getKey()).u64(at).u64(group.getValue().size())));
            group.getValue().copyTo((bytes, from, length) -> {
                crc.update(bytes, from, length);
                out.write(bytes, from, length);
            });
            at += group.getValue().size();
        }
        withFooter(offsets, crc, offset, at);
        out.write(offsets.array(), 0, offsets.size());
    }

    /** The end of a file without a summary. */
    static Packet none() {
        return withFooter(new Packet(), new CRC32(), 0, 0);
    }

    @Override
    public void close() {
        groups.values().forEach(Spool::close);
    }

    private static Packet withFooter(Packet rest, CRC32 crc, long start, long offsetsStart) {
        rest.u8(Mcap.FOOTER).u64(Mcap.FOOTER_FIELDS).u64(start).u64(offsetsStart);
        crc.update(rest.array(), 0, rest.size());
        return rest.u32(crc.getValue()).bytes(Mcap.MAGIC);
    }

    private Packet statistics() {
        Packet counts = new Packet();
        messageCounts.forEach((channel, count) -> counts.u16(channel).u64(count));
        Packet body = new Packet()
                .u64(messageCounts.values().stream().mapToLong(Long::longValue).sum())
                .u16(recordCounts.getOrDefault(Mcap.SCHEMA, 0));
        for (int opcode : List.of(Mcap.CHANNEL, Mcap.ATTACHMENT_INDEX, Mcap.METADATA_INDEX, Mcap.CHUNK_INDEX)) {
            body.u32(recordCounts.getOrDefault(opcode, 0));
        }
        return body.u64(Math.min(start, end)).u64(end).u32(counts.size()).bytes(counts);
    }
}
