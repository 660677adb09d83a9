package ecal.tests.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Wheel;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Programs that are not ours, which read and write recordings. The commands are those of recordings.py. */
public final class Judges {
    private Judges() {}

    public static List<String> run(String command, Object... arguments) {
        Stream<Object> start =
                Stream.of(Wheel.python(), "-B", Build.pythonSources().resolve("recordings.py"), command);
        try (Child judge = Child.start(
                Stream.concat(start, Stream.of(arguments)).map(String::valueOf).toArray(String[]::new))) {
            assertThat(judge.awaitExit()).as("%s", judge).isZero();
            return judge.lines();
        }
    }

    /** How the judges show bytes. */
    static String digest(byte[] bytes) throws NoSuchAlgorithmException {
        return bytes.length + ":"
                + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes), 0, 8);
    }
}
