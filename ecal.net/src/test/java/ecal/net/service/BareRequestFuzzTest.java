package ecal.net.service;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A request in version 0 of the service protocol. */
public final class BareRequestFuzzTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/BareRequest.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            return new BareRequests(new ByteArrayInputStream(input), LIMITS)
                            .next()
                            .payload()
                            .remaining()
                    < input.length;
        } catch (MalformedException | EOFException _) {
            return false;
        }
    }
}
