package ecal.record.mcap;

import ecal.record.io.Packet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;

/** Collects the summary of a file that is being written. It hears only of what is whole in the file. */
final class SummaryBuilder {
    private final Map<Integer, Packet> groups = new TreeMap<>();
    private final Map<Integer, Integer> recordCounts = new HashMap<>();
    private final Map<Integer, Long> messageCounts = new TreeMap<>();
    private long size;
    private long start = Long.MAX_VALUE;
    private long end;

    void add(int opcode, Packet body) {
        groups.computeIfAbsent(opcode, _ -> new Packet()).bytes(Mcap.record(opcode, body));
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

    /** The summary at an offset of the file, with all that follows it. */
    Packet build(long offset) {
        Map<Integer, Packet> all = new TreeMap<>(groups);
        all.put(Mcap.STATISTICS, Mcap.record(Mcap.STATISTICS, statistics()));
        Packet summary = new Packet();
        Packet offsets = new Packet();
        all.forEach((opcode, group) -> {
            offsets.bytes(Mcap.record(
                    Mcap.SUMMARY_OFFSET,
                    new Packet().u8(opcode).u64(offset + summary.size()).u64(group.size())));
            summary.bytes(group);
        });
        long offsetsStart = offset + summary.size();
        return withFooter(summary.bytes(offsets), offset, offsetsStart);
    }

    /** The end of a file without a summary. */
    static Packet none() {
        return withFooter(new Packet(), 0, 0);
    }

    private static Packet withFooter(Packet summary, long start, long offsetsStart) {
        summary.u8(Mcap.FOOTER).u64(Mcap.FOOTER_FIELDS).u64(start).u64(offsetsStart);
        CRC32 crc = new CRC32();
        crc.update(summary.array(), 0, summary.size());
        return summary.u32(crc.getValue()).bytes(Mcap.MAGIC);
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
