package ecal.net.service;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A request or, with the same fields, a response. */
public final class ServiceFrameFuzzTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/ServiceFrame.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        IncomingFrames frames =
                new IncomingFrames(Channels.newChannel(new ByteArrayInputStream(input)), FrameType.REQUEST, LIMITS);
        try {
            ByteBuffer body = frames.next();
            return body != null && CallFormat.decode(body, new TypeSlots(), LIMITS) != null;
        } catch (MalformedException | EOFException _) {
            return false;
        }
    }
}
