package ecal.net.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.nio.channels.Channels;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** What a TCP publisher sends after the handshake. */
public final class TcpFrameFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/TcpFrame.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        FrameReader frames = new FrameReader(Channels.newChannel(new ByteArrayInputStream(input)), 42, 1 << 30);
        try {
            return frames.readHeader() >= 0 && frames.readPayload();
        } catch (MalformedException | EOFException _) {
            return false;
        }
    }
}
