package ecal.record;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** An MCAP file after its magic. */
public final class McapFuzzTest {
    private static final String SIGNATURE = "894d434150300d0a";

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        FileFuzzing.accepts(SIGNATURE, input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Mcap.csv", maxCharsPerColumn = -1)
    void replays(String what, boolean accepted, String hex) throws IOException {
        assertThat(FileFuzzing.accepts(SIGNATURE, HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }
}
