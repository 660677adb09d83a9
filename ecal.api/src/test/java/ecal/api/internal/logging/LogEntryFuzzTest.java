package ecal.api.internal.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** An entry of the system's log. */
public final class LogEntryFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/LogEntry.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            return EntryFormat.encode(EntryFormat.decode(ByteBuffer.wrap(input))).length > 0;
        } catch (MalformedException _) {
            return false;
        }
    }
}
