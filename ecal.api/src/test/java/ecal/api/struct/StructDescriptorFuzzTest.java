package ecal.api.struct;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The descriptor of a struct, and a zeroed message read with it. */
public final class StructDescriptorFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/StructDescriptor.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        DataType type = DataType.of("T", Structs.ENCODING, input);
        try {
            long size = Math.min(DescriptorParser.parse(type).size(), 4096);
            return Structs.dynamic().readerFor(type).apply(MemorySegment.ofArray(new byte[(int) size])) != null
                    && Structs.refusal(type, type).isEmpty();
        } catch (EcalException _) {
            return false;
        }
    }
}
