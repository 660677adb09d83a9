package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import ecal.record.model.Run;
import ecal.record.model.Track;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    private final List<Fields> chunkIndexes = new ArrayList<>();
    private final List<Long> attachments = new ArrayList<>();
    private final List<Long> metadata = new ArrayList<>();
    private @Nullable Fields statistics;

    private Summary(Inputs.Input file, Interner interner) {
        this.file = file;
        this.interner = interner;
        contents = new Contents(file.path());
        catalog = new Catalog(interner);
    }

    /** Throws {@link Unreadable} unless the summary is whole, and accounts for everything in the file. */
    static Contents read(Inputs.Input file, Interner interner) {
        Summary summary = new Summary(file, interner);
        summary.readRecords();
        return summary.describe();
    }

    private void readRecords() {
        long footer = file.size() - Mcap.MAGIC.length - Mcap.FOOTER_FIELDS - Mcap.PREFIX;
        Fields tail = file.fields("the footer", footer, file.size() - footer);
        Unreadable.require(tail.u8() == Mcap.FOOTER && tail.u64() == Mcap.FOOTER_FIELDS, "there is no footer");
        long start = tail.u64();
        long checkedEnd = footer + tail.skip(Long.BYTES).position();
        long crc = tail.u32();
        Unreadable.require(tail.matches(Mcap.MAGIC) && start > 0 && start < footer, "there is no summary");
        Unreadable.require(crc == 0 || crc == file.crc(start, checkedEnd), "the summary's checksum is wrong");
        List<Fields> channels = new ArrayList<>();
        for (Fields rest = file.fields("the summary", start, footer - start); rest.remaining() > 0; ) {
            int opcode = rest.u8();
            Fields body = rest.part(rest.u64());
            switch (opcode) {
                case Mcap.CHANNEL -> keep(channels, body);
                case Mcap.CHUNK_INDEX -> keep(chunkIndexes, body);
                case Mcap.ATTACHMENT_INDEX -> keep(attachments, body.u64());
                case Mcap.METADATA_INDEX -> keep(metadata, body.u64());
                case Mcap.STATISTICS -> statistics = body;
                default -> catalog.take(opcode, body);
            }
        }
        channels.forEach(body -> catalog.take(Mcap.CHANNEL, body));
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
        Unreadable.require(
                stated.u16() == catalog.schemaCount()
                        && stated.u32() == catalog.channelCount()
                        && stated.u32() == attachments.size()
                        && stated.u32() == metadata.size()
                        && stated.u32() == chunkIndexes.size(),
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
        Unreadable.require(readChunkIndexes() == messages, "the indexes are incomplete");
        catalog.describe(contents, counts);
        SideRecords side = new SideRecords(file, interner, contents);
        Stream.of(List.of((long) Mcap.MAGIC.length), attachments, metadata)
                .flatMap(List::stream)
                .distinct()
                .forEach(offset -> contents.attempt(() -> side.take(offset)));
        return contents;
    }

    /** Returns how many messages the chunks hold. */
    private long readChunkIndexes() {
        long messages = 0;
        for (Fields index : chunkIndexes) {
            long start = index.u64();
            long end = index.u64();
            long offset = index.u64();
            long length = index.u64();
            List<Track> tracks = new ArrayList<>();
            for (Fields pairs = index.part(index.u32()); pairs.remaining() > 0; pairs.skip(Long.BYTES)) {
                tracks.add(catalog.channel(pairs.u16()).track());
            }
            messages += (index.u64() - (long) tracks.size() * INDEX_OVERHEAD) / INDEX_ENTRY;
            long plainSize = index.skip(index.u32()).skip(Long.BYTES).u64();
            Unreadable.require(start >= 0 && start <= end && file.holds(offset, length), "a chunk index is wrong");
            if (!tracks.isEmpty()) {
                interner.charge((long) tracks.size() * Integer.BYTES);
                contents.runs.add(
                        new Stretch(file, catalog, offset, length, true, plainSize, start, end, List.copyOf(tracks)));
            }
        }
        contents.runs.sort(Comparator.comparingLong(Run::lowestRank));
        long free = 0;
        for (Run run : contents.runs) {
            Unreadable.require(run.lowestRank() >= free, "two chunks share bytes");
            free = run.lowestRank() + ((Stretch) run).length();
        }
        return messages;
    }
}
