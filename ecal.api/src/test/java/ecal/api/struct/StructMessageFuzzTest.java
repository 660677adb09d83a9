package ecal.api.struct;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A message with variable fields. One that passes the check can be read whole, also in another version's layout. */
public final class StructMessageFuzzTest {
    private static final String SENT = """
            ecal-struct 2
            enum Gear:u8 NONE=0 HIGH=200
            struct Note 12 4 extensible
            field gear enum:Gear 0
            field text utf8[<=20] 4
            struct Log 28 4 extensible
            field first struct:Note 0
            field notes struct:Note[<=1000] 12
            field ticks u32[<=1000000] 20
            """;
    private static final StructSchema SCHEMA = StructSchema.of(SENT);
    private static final StructSchema NEWER = StructSchema.of(SENT.replace("Note 12", "Note 20")
            .replace("utf8[<=20] 4", "utf8[<=20] 4\nfield more u8[<=1] 12")
            .replace("Log 28", "Log 36")
            .replace("] 20", "] 28")
            .replace("1000] 12", "1000] 20"));

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/StructMessage.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) {
        MemorySegment payload = MemorySegment.ofArray(input);
        String fields;
        try {
            fields = Structs.dynamic().readerFor(SCHEMA.type()).apply(payload).toString();
        } catch (EcalException _) {
            return false;
        }
        MemorySegment newer = new Conversion(NEWER.match(SCHEMA.type()), 1 << 20).of(payload);
        MemorySegment back = new Conversion(SCHEMA.match(NEWER.type()), 1 << 20)
                .of(NEWER.shape().check(newer));
        assertThat(Structs.dynamic().readerFor(SCHEMA.type()).apply(back)).hasToString(fields);
        return true;
    }
}
