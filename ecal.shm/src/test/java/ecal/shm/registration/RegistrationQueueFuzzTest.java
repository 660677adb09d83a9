package ecal.shm.registration;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import ecal.shm.file.ScratchFile;
import java.util.HexFormat;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The queue of changes to registration lists. */
@EnabledOnOs(OS.LINUX)
public final class RegistrationQueueFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/RegistrationQueue.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try (ScratchFile scratch = new ScratchFile(input, 4096);
                ChangeQueue queue = ChangeQueue.open(scratch.name(), 4, 0600, 1)) {
            queue.push(1, ChangeQueue.UPDATED);
            return !queue.after(Long.MIN_VALUE).entries().isEmpty();
        } catch (EcalException _) {
            return false;
        }
    }
}
