package ecal.net.udp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The sample around a UDP payload. */
public final class UdpPayloadFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/UdpPayload.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            Arrival arrival = new Arrival();
            return arrival.read(ByteBuffer.wrap(input)) && arrival.payload().byteSize() < input.length;
        } catch (MalformedException _) {
            return false;
        }
    }
}
