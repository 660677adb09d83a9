package ecal.tests.ledger;

import ecal.api.Ecal;
import ecal.record.Recorder;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** Records its lanes into the file that it is given. It has no main loop, so only the library's hooks finish that. */
public final class LedgerRecorder {
    private LedgerRecorder() {}

    public static void main(String[] arguments) {
        Ecal ecal = Ecal.initialize("recorder");
        ecal.onError(problem -> IO.println("problem " + problem.getMessage()));
        String[] topics = Lane.ALL.stream()
                .filter(lane -> lane.to() == Role.RECORDER)
                .map(Lane::topic)
                .toArray(String[]::new);
        Recorder.start(
                ecal,
                Path.of(arguments[0]),
                Selection.topics(topics),
                WriteOptions.defaults().memoryBytes(1 << 20));
        while (true) {
            LockSupport.park();
        }
    }
}
