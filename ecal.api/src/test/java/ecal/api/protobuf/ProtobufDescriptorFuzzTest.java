package ecal.api.protobuf;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A descriptor set, and a message read with it. */
public final class ProtobufDescriptorFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/ProtobufDescriptor.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try {
            return Protobuf.dynamic()
                            .readerFor(DataType.of("p.M", "proto", input))
                            .apply(MemorySegment.ofArray(new byte[0]))
                    != null;
        } catch (EcalException _) {
            return false;
        }
    }
}
