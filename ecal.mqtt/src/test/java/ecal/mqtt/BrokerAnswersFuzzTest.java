package ecal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Bytes from a broker, which are accepted if nothing in them needs mending. */
public final class BrokerAnswersFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        // Jazzer's hooks fail in the code with which Netty probes for Unsafe.
        System.setProperty("io.netty.noUnsafe", "true");
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/BrokerAnswers.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) {
        byte[] mended = input.clone();
        ClientMends.mendAnswers(Unpooled.wrappedBuffer(mended));
        assertThat(IntStream.range(0, input.length)
                        .filter(i -> input[i] != mended[i])
                        .allMatch(i -> input[i] == (byte) 0x95))
                .isTrue();
        return Arrays.equals(input, mended);
    }
}
