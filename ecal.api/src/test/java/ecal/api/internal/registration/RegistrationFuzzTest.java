package ecal.api.internal.registration;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A registration of a topic, process or service, or a roll call. One that is accepted must encode again. */
public final class RegistrationFuzzTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Registration.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            RollCall call = RollCall.decode(ByteBuffer.wrap(input));
            if (call != null) {
                return !call.samples().isEmpty() || call.present().hasRemaining();
            }
            Headline _ = Headline.of(ByteBuffer.wrap(input));
            Announcement announcement = SampleFormat.decode(ByteBuffer.wrap(input), LIMITS);
            return announcement != null && SampleFormat.encode(announcement).length > 0;
        } catch (MalformedException _) {
            return false;
        }
    }
}
