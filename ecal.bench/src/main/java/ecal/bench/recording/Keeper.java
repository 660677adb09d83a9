package ecal.bench.recording;

import ecal.api.Ecal;
import ecal.api.config.Configuration;
import ecal.record.Recorder;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import java.nio.file.Path;

/** {@code Keeper TOPIC FILE} records with the default options until it is terminated. */
public final class Keeper {
    private Keeper() {}

    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("keeper", Configuration.load().warmUp(false));
                Recorder _ =
                        Recorder.start(ecal, Path.of(args[1]), Selection.topics(args[0]), WriteOptions.defaults())) {
            ecal.awaitShutdown();
        }
    }
}
