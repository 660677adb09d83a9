package ecal.tools.payload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Struct;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.junit.jupiter.api.Test;

class FieldPathTest {
    private static final DataType JSON = DataType.of("", "json");

    private static Object select(DataType type, String json, String path) {
        return new PayloadReader(100, 100, false, FieldPath.parse(path))
                .readerFor(type)
                .apply(MemorySegment.ofArray(Types.encode(type, json)))
                .value();
    }

    @Test
    void whatAMessageLeavesEmptyIsNull() {
        DataType tree = Protobuf.codec(Struct.getDefaultInstance()).type();
        assertThat(select(tree, "{\"a.b\": [true]}", ".fields[a.b].list_value.values[0].bool_value"))
                .isEqualTo(true);
        for (String path : List.of("fields.b", "fields.a.struct_value.fields", "fields.a.list_value.values[1]")) {
            assertThat(select(tree, "{\"a\": [true]}", path)).isNull();
        }
        assertThat(select(JSON, "{\"a\": [5, 6]}", "a[-1]")).hasToString("6");
        assertThat(select(JSON, "{\"a\": 1}", "a.b")).isNull();
    }

    @Test
    void whatNoMessageCanHaveIsAnError() {
        assertThatThrownBy(() -> select(Codec.string().type(), "text", "a"))
                .hasMessageContaining("only protobuf, structs and JSON");
        for (String path : List.of("", "a..b", "a[", "a]", "a[0]b")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> FieldPath.parse(path))
                    .withMessageContaining("is not a path");
        }
    }
}
