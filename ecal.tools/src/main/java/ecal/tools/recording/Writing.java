package ecal.tools.recording;

import ecal.record.Compression;
import ecal.record.WriteOptions;
import ecal.tools.cli.Bytes;
import ecal.tools.cli.Seconds;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that write a recording. */
final class Writing {
    @Option(
            names = "--compression",
            paramLabel = "automatic|zstd|none",
            description = "How to store MCAP chunks. The default is zstd for as long as there is time for it.")
    Compression compression = Compression.AUTOMATIC;

    @Option(
            names = "--split-size",
            paramLabel = "SIZE",
            converter = Bytes.class,
            description = "Go on in a new file at this size, such as 500M.")
    @Nullable
    Long splitBytes;

    @Option(
            names = "--split-time",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Go on in a new file after this time.")
    @Nullable
    Duration splitTime;

    @Option(names = "--force", description = "Overwrite a recording of the same name.")
    boolean force;

    WriteOptions options() {
        WriteOptions options = WriteOptions.defaults().compression(compression).overwrite(force);
        options = splitBytes == null ? options : options.splitAtBytes(splitBytes);
        return splitTime == null ? options : options.splitEvery(splitTime);
    }
}
