package ecal.api.config;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Properties;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** An {@code ecal.ini}. */
public final class IniFuzzTest {
    private static final Path FILE = Path.of("target", "fuzzed.ini");

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Ini.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            return Loader.named(Files.write(FILE, input), new Properties()) != null;
        } catch (EcalException _) {
            return false;
        }
    }
}
