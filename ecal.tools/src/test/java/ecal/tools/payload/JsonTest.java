package ecal.tools.payload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Test
    void writesValidJsonWithoutControlCharacters() {
        assertThat(Json.write(Json.object("a", List.of(1, 0.1f, Double.NaN), "b", null, "c", "\033" + (char) 0x9b)))
                .isEqualTo("{\"a\":[1,0.1,\"NaN\"],\"b\":null,\"c\":\"\\u001b\\u009b\"}");
    }

    @Test
    void saysWhereTextIsNotJson() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Json.read("{a: 1}"))
                .withMessageContaining("line 1");
    }
}
