package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Opens a file by reading it from the front, as far as its records are whole. */
final class Scan {
    /** Messages outside chunks are read in stretches of about this size. */
    private static final long STRETCH_BYTES = 1 << 20;

    private final Inputs.Input file;
    private final Interner interner;
    private final Contents contents;
    private final Catalog catalog;
    private final Map<Integer, Long> counts = new HashMap<>();
    private Census loose = new Census();
    private long looseStart;
    private long looseEnd;

    private Scan(Inputs.Input file, Interner interner) {
        this.file = file;
        this.interner = interner;
        contents = new Contents(file.path());
        catalog = new Catalog(interner, contents);
    }

    static Contents read(Inputs.Input file, Interner interner) {
        Scan scan = new Scan(file, interner);
        scan.contents.attempt(scan::readRecords);
        scan.contents.attempt(scan::endLoose);
        scan.catalog.describe(scan.counts);
        return scan.contents;
    }

    private void readRecords() {
        long offset = Mcap.MAGIC.length;
        while (file.holds(offset, Mcap.PREFIX)) {
            Fields prefix = file.fields("a record", offset, Mcap.PREFIX);
            int opcode = prefix.u8();
            long length = prefix.u64();
            if (opcode == 0 || !file.holds(offset + Mcap.PREFIX, length)) {
                break;
            }
            if (opcode == Mcap.DATA_END || opcode == Mcap.FOOTER) {
                long crc = opcode == Mcap.FOOTER
                        ? 0
                        : file.fields("the data's end", offset + Mcap.PREFIX, length)
                                .u32();
                // Damage that is known explains a wrong checksum.
                Unreadable.require(
                        crc == 0 || !contents.damage.isEmpty() || crc == file.crc(0, offset),
                        "its checksum is wrong, so what lies outside its chunks may be damaged");
                takeSummary();
                if (!endsWithMagic()) {
                    contents.warnings.add(
                            file.path() + " is cut off after its last message; other tools may refuse it");
                }
                return;
            }
            long at = offset;
            contents.attempt(() -> take(opcode, at, Mcap.PREFIX + length));
            offset += Mcap.PREFIX + length;
        }
        String rest = "the " + (file.size() - offset) + " bytes after byte " + offset + " are no whole record";
        Unreadable.require(!endsWithMagic(), rest);
        contents.cutOff = true;
        contents.warnings.add(
                file.path() + " is cut off, or still being written" + (offset == file.size() ? "" : ": " + rest));
    }

    private boolean endsWithMagic() {
        long tail = file.size() - Mcap.MAGIC.length;
        return tail > 0 && file.fields("the end", tail, Mcap.MAGIC.length).matches(Mcap.MAGIC);
    }

    /** A channel without messages may stand only there. Nothing else is lost with a summary that is damaged. */
    private void takeSummary() {
        try {
            Summary.readDefinitions(file, catalog);
        } catch (Unreadable _) { // As if it had none.
        }
    }

    private void take(int opcode, long offset, long length) {
        switch (opcode) {
            case Mcap.SCHEMA, Mcap.CHANNEL ->
                catalog.take(opcode, file.fields("a definition", offset, length).skip(Mcap.PREFIX));
            case Mcap.MESSAGE -> takeLoose(offset, length);
            case Mcap.CHUNK -> takeChunk(offset, length);
            default -> new SideRecords(file, interner, contents).take(offset);
        }
    }

    private void takeLoose(long offset, long length) {
        if (offset != looseEnd || offset + length - looseStart > STRETCH_BYTES) {
            endLoose();
            looseStart = offset;
            looseEnd = offset;
        }
        loose.count(file.fields("a message", offset, Math.min(length, Mcap.PREFIX + Mcap.MESSAGE_FIELDS))
                .skip(Mcap.PREFIX));
        looseEnd += length;
    }

    private void endLoose() {
        Census ended = loose;
        loose = new Census();
        ended.addRun(looseStart, looseEnd - looseStart, false, looseEnd - looseStart);
    }

    private void takeChunk(long offset, long length) {
        try {
            Census census = new Census();
            Fields rest = Stretch.unpack(file, offset, length).fields();
            int plainSize = rest.remaining();
            while (rest.remaining() > 0) {
                int opcode = rest.u8();
                Fields body = rest.part(rest.u64());
                if (opcode == Mcap.MESSAGE) {
                    census.count(body);
                } else {
                    catalog.take(opcode, body);
                }
            }
            census.addRun(offset, length, true, plainSize);
        } catch (Unreadable e) {
            throw Stretch.damaged(offset, e);
        }
    }

    /** The messages of one stretch. */
    private final class Census {
        private final Map<Integer, Long> byChannel = new HashMap<>();
        private long start = Long.MAX_VALUE;
        private long end;

        void count(Fields message) {
            int id = message.u16();
            long time = message.skip(Integer.BYTES).u64();
            message.skip(Long.BYTES);
            Unreadable.require(time >= 0, "a message is from after the year 2262");
            catalog.channel(id);
            byChannel.merge(id, 1L, Long::sum);
            start = Math.min(start, time);
            end = Math.max(end, time);
        }

        void addRun(long offset, long length, boolean isChunk, long plainSize) {
            if (!byChannel.isEmpty()) {
                BitSet ids = new BitSet();
                byChannel.keySet().forEach(ids::set);
                contents.runs.add(
                        new Stretch(file, catalog, offset, length, isChunk, plainSize, start, end, catalog.share(ids)));
                byChannel.forEach((id, count) -> counts.merge(id, count, Long::sum));
            }
        }
    }
}
