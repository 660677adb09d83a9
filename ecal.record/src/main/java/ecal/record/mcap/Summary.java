package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import ecal.record.model.Run;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens a file by its summary, without reading its messages. */
final class Summary {
    /** A message index's prefix, channel id and size. */
    private static final int INDEX_OVERHEAD = Mcap.PREFIX + Short.BYTES + Integer.BYTES;

    private static final int INDEX_ENTRY = 2 * Long.BYTES;

    private final Inputs.Input file;
    private final Interner interner;
    private final Contents contents;
    private final Catalog catalog;

    private final List<Long> attachments = new ArrayList<>();
    private final List<Long> metadata = new ArrayList<>();
    private @Nullable Fields statistics;
    private long chunks;
    private long indexedMessages;

    private Summary(Inputs.Input file, Interner interner) {
        this.file = file;
        this.interner = interner;
        contents = new Contents(file.path());
        catalog = new Catalog(interner, contents);
    }

    /** Throws {@link Unreadable} unless the summary is whole, and accounts for everything in the file. */
    static Contents read(Inputs.Input file, Interner interner) {
        Summary summary = new Summary(file, interner);
        summary.readRecords();
        return summary.describe();
    }

    /** Gives a catalog the schemas and channels, and returns the summary's records. */
    static Records readDefinitions(Inputs.Input file, Catalog catalog) {
        long footer = file.size() - Mcap.MAGIC.length - Mcap.FOOTER_FIELDS - Mcap.PREFIX;
        Fields tail = file.fields("the footer", footer, file.size() - footer);
        Unreadable.require(tail.u8() == Mcap.FOOTER && tail.u64() == Mcap.FOOTER_FIELDS, "there is no footer");
        long start = tail.u64();
        long checkedEnd = footer + tail.skip(Long.BYTES).position();
        long crc = tail.u32();
        Unreadable.require(tail.matches(Mcap.MAGIC) && start > 0 && start < footer, "there is no summary");
        Unreadable.require(crc == 0 || crc == file.crc(start, checkedEnd), "the summary's checksum is wrong");
        Records records = new Records(file, start, footer);
        records.forEach(Mcap.SCHEMA, body -> catalog.take(Mcap.SCHEMA, body));
        records.forEach(Mcap.CHANNEL, body -> catalog.take(Mcap.CHANNEL, body));
        return records;
    }

    /** Read one by one, as those of a long recording exceed the heap. */
    record Records(Inputs.Input file, long start, long end) {
        void forEach(int wanted, Consumer<Fields> action) {
            for (long at = start; at < end; ) {
                Fields prefix = file.fields("the summary", at, Mcap.PREFIX);
                int opcode = prefix.u8();
                long length = prefix.u64();
                at += Mcap.PREFIX;
                Unreadable.require(length >= 0 && length <= end - at, "a record reaches beyond the summary");
                if (opcode == wanted) {
                    action.accept(file.fields("a record of the summary", at, length));
                }
                at += length;
            }
        }
    }

    private void readRecords() {
        Records records = readDefinitions(file, catalog);
        records.forEach(Mcap.CHUNK_INDEX, this::takeChunkIndex);
        records.forEach(Mcap.ATTACHMENT_INDEX, body -> keep(attachments, body.u64()));
        records.forEach(Mcap.METADATA_INDEX, body -> keep(metadata, body.u64()));
        records.forEach(Mcap.STATISTICS, body -> statistics = body);
    }

    private <T> void keep(List<T> list, T element) {
        interner.charge(0);
        list.add(element);
    }

    private Contents describe() {
        Fields stated = statistics;
        if (stated == null) {
            throw new Unreadable("there are no statistics");
        }
        long messages = stated.u64();
        // ROS 2 leaves the topics that stayed silent out of these counts.
        Unreadable.require(
                stated.u16() <= catalog.schemaCount()
                        && stated.u32() <= catalog.channelCount()
                        && stated.u32() == attachments.size()
                        && stated.u32() == metadata.size()
                        && stated.u32() == chunks,
                "the summary is incomplete");
        stated.skip(2L * Long.BYTES);
        Map<Integer, Long> counts = new HashMap<>();
        for (Fields pairs = stated.part(stated.u32()); pairs.remaining() > 0; ) {
            counts.put(pairs.u16(), pairs.u64());
        }
        Unreadable.require(
                counts.values().stream().allMatch(count -> count >= 0)
                        && counts.values().stream().reduce(0L, Contents::sum) == messages,
                "the statistics are incomplete");
        // Otherwise some messages may lie outside the chunks.
        Unreadable.require(indexedMessages == messages, "the indexes are incomplete");
        sortRuns();
        catalog.describe(counts);
        SideRecords side = new SideRecords(file, interner, contents);
        Stream.of(List.of((long) Mcap.MAGIC.length), attachments, metadata)
                .flatMap(List::stream)
                .distinct()
                .forEach(offset -> contents.attempt(() -> side.take(offset)));
        return contents;
    }

    private void takeChunkIndex(Fields index) {
        long start = index.u64();
        long end = index.u64();
        long offset = index.u64();
        long length = index.u64();
        BitSet ids = new BitSet();
        for (Fields pairs = index.part(index.u32()); pairs.remaining() > 0; pairs.skip(Long.BYTES)) {
            ids.set(pairs.u16());
        }
        chunks++;
        indexedMessages += (index.u64() - (long) ids.cardinality() * INDEX_OVERHEAD) / INDEX_ENTRY;
        long plainSize = index.skip(index.u32()).skip(Long.BYTES).u64();
        Unreadable.require(start >= 0 && start <= end && file.holds(offset, length), "a chunk index is wrong");
        if (!ids.isEmpty()) {
            contents.runs.add(
                    new Stretch(file, catalog, offset, length, true, plainSize, start, end, catalog.share(ids)));
        }
    }

    private void sortRuns() {
        contents.runs.sort(Comparator.comparingLong(Run::lowestRank));
        long free = 0;
        for (Run run : contents.runs) {
            Unreadable.require(run.lowestRank() >= free, "two chunks share bytes");
            free = run.lowestRank() + ((Stretch) run).length();
        }
    }
}
