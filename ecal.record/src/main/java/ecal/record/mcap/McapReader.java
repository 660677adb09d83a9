package ecal.record.mcap;

import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;
import java.nio.file.Path;

/** Opens MCAP files. */
public final class McapReader {
    private McapReader() {}

    public static boolean recognises(Inputs.Input file) {
        return file.startsWith(Mcap.MAGIC);
    }

    public static Contents read(Inputs.Input file, Interner interner) {
        try {
            return Summary.read(file, interner);
        } catch (Unreadable _) {
            // A summary is optional and only repeats the data, so nothing is lost with it.
            return Scan.read(file, interner);
        }
    }

    /** Reads just which part of which recording a file is. That follows the header, if the file says so at all. */
    public static Contents readStart(Path path) {
        Contents contents = new Contents(path);
        try (Inputs inputs = new Inputs()) {
            Inputs.Input file = inputs.add(path);
            contents.attempt(() -> {
                long header = file.fields("the header", Mcap.MAGIC.length + 1L, Long.BYTES)
                        .u64();
                new SideRecords(file, new Interner(), contents).take(Mcap.MAGIC.length + Mcap.PREFIX + header);
            });
        } catch (Unreadable _) { // It is no file.
        }
        return contents;
    }
}
