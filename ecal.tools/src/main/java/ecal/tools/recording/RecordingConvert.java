package ecal.tools.recording;

import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.record.Written;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Terminal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "convert",
        description = "Convert, merge, cut or repair recordings.",
        customSynopsis = "ecal recording convert [OPTIONS] IN... OUT",
        footer = {
            "  ecal recording convert measurement/ drive.mcap",
            "  ecal recording convert drive.mcap for-ecal-play/",
            "  ecal recording convert a.mcap b.mcap part.mcap --topic 'camera/*' --start 60 --end 90",
            "  ecal recording convert killed.mcap repaired.mcap"
        })
final class RecordingConvert extends RecordingTask {
    @Parameters(
            arity = "1..*",
            paramLabel = "IN... OUT",
            hideParamSyntax = true,
            description =
                    "The recordings to read, then an MCAP file if its name ends in .mcap, or else a measurement's folder.")
    List<Path> paths = new ArrayList<>();

    @Mixin
    Cut cut = new Cut();

    @Mixin
    Writing writing = new Writing();

    @Option(
            names = "--keep-ties",
            description =
                    "Keep equal receive times in a measurement, although native eCAL then reads only one of them.")
    boolean keepTies;

    @Override
    void work() {
        if (paths.size() < 2) {
            throw new Failure(Failure.USAGE, "name what to read, and then what to write");
        }
        WriteOptions options = writing.options().keepTies(keepTies);
        try (Recording recording = open(paths.subList(0, paths.size() - 1))) {
            Selection selection = cut.of(recording);
            Written written = interruptedAtExit(() -> recording.export(paths.getLast(), selection, options));
            report(written);
            Path target = paths.getLast().toAbsolutePath().normalize();
            paths.subList(0, paths.size() - 1).stream()
                    .filter(source -> target.startsWith(source.toAbsolutePath().normalize()))
                    .forEach(folder -> Terminal.note(
                            "the result lies inside " + folder + ", which now holds its messages twice; move it out"));
        }
    }

    /** Lets an export remove its unfinished files on Ctrl-C. */
    private static Written interruptedAtExit(Supplier<Written> export) {
        Thread worker = Thread.currentThread();
        CompletableFuture<Boolean> over = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!over.isDone()) {
                worker.interrupt();
                over.join();
            }
        }));
        try {
            return export.get();
        } finally {
            over.complete(true);
        }
    }
}
