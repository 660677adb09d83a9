package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** What bridges write to each other. The first byte picks the parser. */
public final class BridgeWordsFuzzTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/BridgeWords.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) {
        if (input.length == 0) {
            return false;
        }
        byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
        String text = new String(bytes, UTF_8);
        try {
            switch (input[0]) {
                case 'a' -> {
                    Address address = Address.parse(text).orElseThrow(IllegalArgumentException::new);
                    assertThat(Address.parse(address.toString())).contains(address);
                }
                case 's' -> assertThat(Stamp.parse(text).number()).isNotNegative();
                case 't' -> {
                    List<DataType> types = TypeList.decode(bytes, OutgoingTopic.MAX_TYPES, LIMITS);
                    assertThat(TypeList.decode(TypeList.encode(types), types.size(), LIMITS))
                            .isEqualTo(types);
                }
                case 'm' -> Calls.methods(bytes, LIMITS);
                default -> new Numbering().resume(bytes);
            }
            return true;
        } catch (IllegalArgumentException _) {
            return false;
        }
    }
}
