package ecal.net.service;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** What arrives on the connection that the calls of Java nodes share. */
public final class CallPartsFuzzTest {
    public static void fuzzerTestOneInput(byte[] input) {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/CallParts.csv")
    void replays(String what, boolean accepted, String hex) {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) {
        List<Integer> received = new ArrayList<>();
        IncomingParts parts = new IncomingParts(Configuration.defaults().limits(), new IncomingParts.Listener() {
            @Override
            public void received(int id, CallFormat.Body body) {
                received.add(id);
            }

            @Override
            public void refused(int id, String reason) {}

            @Override
            public void cancelled(int id) {}
        });
        try {
            parts.take(ByteBuffer.wrap(input));
            return !received.isEmpty();
        } catch (MalformedException _) {
            return false;
        }
    }
}
