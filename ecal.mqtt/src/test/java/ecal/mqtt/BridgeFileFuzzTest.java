package ecal.mqtt;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A bridge's YAML file. */
public final class BridgeFileFuzzTest {
    private static final Path FILE = Path.of("target", "fuzzed.yaml");

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/BridgeFile.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws IOException {
        // It would read whatever file the fuzzer names.
        if (new String(input, ISO_8859_1).contains("password_file")) {
            return false;
        }
        try {
            return BridgeOptions.load(Files.write(FILE, input)) != null;
        } catch (EcalException _) {
            return false;
        }
    }
}
