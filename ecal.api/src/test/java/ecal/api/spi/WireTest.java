package ecal.api.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WireTest {
    private static WireReader at(byte[] bytes) throws MalformedException {
        WireReader in = new WireReader(ByteBuffer.wrap(bytes));
        assertThat(in.next()).isTrue();
        return in;
    }

    @Property(seed = "2", tries = 500, edgeCases = EdgeCasesMode.NONE)
    void fieldsRoundTrip(@ForAll long number, @ForAll double real, @ForAll byte[] bytes) throws MalformedException {
        WireReader in = at(new WireWriter()
                .number(1, number)
                .real(2, real)
                .entityNumber(3, number)
                .message(1000, new WireWriter().bytes(1, bytes))
                .toBytes());
        assertThat(in.asLong()).isEqualTo(number);
        in.next();
        assertThat(in.asDouble()).isEqualTo(real);
        in.next();
        assertThat(in.asEntityNumber()).isEqualTo(number);
        in.next();
        assertThat(in.field()).isEqualTo(1000);
        WireReader nested = in.asMessage();
        nested.next();
        assertThat(nested.asBytes(bytes.length)).isEqualTo(bytes);
        assertThat(nested.next()).isFalse();
        assertThat(in.next()).isFalse();
    }

    @Property(seed = "3", tries = 500, edgeCases = EdgeCasesMode.NONE)
    void protobufReadsWhatIsWritten(
            @ForAll @IntRange(min = 1, max = (1 << 29) - 1) int field,
            @ForAll long number,
            @ForAll double real,
            @ForAll byte[] bytes)
            throws IOException {
        UnknownFieldSet.Field parsed = UnknownFieldSet.parseFrom(new WireWriter()
                        .number(field, number)
                        .real(field, real)
                        .bytes(field, bytes)
                        .toBytes())
                .getField(field);
        assertThat(parsed.getVarintList()).containsExactly(number);
        assertThat(parsed.getFixed64List()).containsExactly(Double.doubleToRawLongBits(real));
        assertThat(parsed.getLengthDelimitedList().getFirst().toByteArray()).isEqualTo(bytes);
    }

    @Property(seed = "4", tries = 1000)
    void garbageNeverLeadsOutsideTheBuffer(@ForAll byte[] garbage) {
        try {
            int fields = 0;
            for (WireReader in = new WireReader(ByteBuffer.wrap(garbage)); in.next(); ) {
                assertThat(in.field()).isPositive();
                assertThat(++fields).isLessThanOrEqualTo(garbage.length / 2);
            }
        } catch (MalformedException e) {
            assertThat(e.getMessage()).isNotBlank();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0000,field number",
        "0b,wire type 3",
        "0880,cut short",
        "0a0561,cut short",
        "0900,cut short",
        "0affffffffffffffffff01,cut short",
        "08ffffffffffffffffffff01,too long"
    })
    void brokenFieldsSayWhy(String hex, String reason) {
        assertThatThrownBy(() -> at(HexFormat.of().parseHex(hex)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1", "1x", "18446744073709551616", "184467440737095516150"})
    void anIdIsAnUnsignedNumber(String text) {
        assertThatThrownBy(() -> at(new WireWriter().string(1, text).toBytes()).asEntityNumber())
                .hasMessageContaining("unsigned 64-bit");
    }

    @Test
    void limitsAndWireTypesAreChecked() throws MalformedException {
        WireReader in = at(new WireWriter().string(1, "four").toBytes());
        assertThatThrownBy(() -> in.asString(3)).hasMessageContaining("limit is 3");
        assertThatThrownBy(in::asLong).hasMessageContaining("wire type");
    }
}
