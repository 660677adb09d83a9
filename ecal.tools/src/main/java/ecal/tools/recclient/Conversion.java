package ecal.tools.recclient;

import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.record.Written;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns a job's MCAP files into the HDF5 files that eCAL Play reads. A job is not recorded as HDF5 at once, because such
 * a file is worthless unless its writer closes it.
 *
 * @param messages what the HDF5 files hold
 * @param length from their first message to their last
 */
record Conversion(long messages, Duration length) {
    /** Readers pass over a folder with such a name. */
    private static final String UNFINISHED = ".ecal-unfinished-hdf5";

    /** The sources go only once all of them is in the new files. */
    static Conversion run(JobFolder folder, List<Path> sources, WriteOptions options) throws IOException {
        Path export = folder.place(UNFINISHED);
        Conversion result;
        try (Recording recording = Recording.open(sources.toArray(Path[]::new))) {
            Written written = recording.export(export, Selection.all(), options);
            if (!written.damage().isEmpty()) {
                throw new IOException(written.damage().getFirst());
            }
            // The hosts' folders are merged later, so each file bears its host's name.
            int number = 0;
            for (Path file : written.files()) {
                folder.own(Files.move(file, folder.place(folder.host() + (number == 0 ? "" : "_" + number) + ".hdf5")));
                number++;
            }
            result = new Conversion(written.messageCount(), recording.elapsed(recording.end()));
        } finally {
            removeAll(export);
        }
        for (Path source : sources) {
            folder.remove(source);
        }
        return result;
    }

    private static void removeAll(Path top) throws IOException {
        if (Files.exists(top)) {
            try (Stream<Path> all = Files.walk(top)) {
                for (Path left : all.toList().reversed()) {
                    Files.delete(left);
                }
            }
        }
    }
}
