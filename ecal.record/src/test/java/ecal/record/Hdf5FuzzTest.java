package ecal.record;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A file of a measurement after its signature. */
public final class Hdf5FuzzTest {
    private static final String SIGNATURE = "894844460d0a1a0a";

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        FileFuzzing.accepts(SIGNATURE, input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Hdf5.csv", maxCharsPerColumn = -1)
    void replays(String what, boolean accepted, String hex) throws IOException {
        assertThat(FileFuzzing.accepts(SIGNATURE, HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }
}
