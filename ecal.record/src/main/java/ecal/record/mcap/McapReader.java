package ecal.record.mcap;

import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Interner;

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
}
