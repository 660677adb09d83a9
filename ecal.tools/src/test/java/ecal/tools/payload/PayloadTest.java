package ecal.tools.payload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.Struct;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PayloadTest {
    private static final DataType ITEM = DataType.of("Item", Structs.ENCODING, """
            ecal-struct 1
            enum Colour RED GREEN
            struct Part 4 4
            field weight f32 0
            struct Item 128 8
            field data u8[100] 0
            field serial u64 104
            field part struct:Part 112
            field colour enum:Colour 116
            field name utf8[7] 120
            field sold bool 127
            """.getBytes(StandardCharsets.US_ASCII));

    private static Decoded decode(DataType type, byte[] payload) {
        return new PayloadReader(20, 16).readerFor(type).apply(MemorySegment.ofArray(payload));
    }

    @Test
    void aStructSurvivesJsonAndOnlyItsLongArrayIsCut() {
        String rest =
                "\"serial\":18446744073709551615,\"part\":{\"weight\":\"NaN\"},\"colour\":\"GREEN\",\"name\":\"bolt\",\"sold\":true}";
        Decoded decoded = decode(ITEM, Types.encode(ITEM, "{\"data\":[255,1]," + rest));
        assertThat(Json.write(decoded.value()))
                .startsWith("{\"data\":[255,1,0,")
                .endsWith(rest);
        assertThat(decoded.truncated()).isTrue();
    }

    @Test
    void aShortTextSurvivesALongOneWhoseCutIsMarkedOnlyForPeople() {
        String kept = "x".repeat(4095);
        MemorySegment json =
                MemorySegment.ofArray(("[\"" + kept + "\uD83D\uDE00\", \"rgb8\"]").getBytes(StandardCharsets.UTF_8));

        Decoded plain = new PayloadReader(100, 4096).jsonReader().apply(json);
        assertThat(plain.value()).isEqualTo(List.of(kept, "rgb8"));
        assertThat(plain.truncated()).isTrue();
        assertThat(PayloadReader.marking(100, 4096).jsonReader().apply(json).value())
                .isEqualTo(List.of(kept + "… 4097 characters in all", "rgb8"));
    }

    @Test
    void aValueThatDoesNotFitNamesItsField() {
        Map.of(
                        "{\"data\":[256]}",
                        "Item.data[0] takes an integer from 0 to 255",
                        "{\"serial\":1.5}",
                        "Item.serial takes an integer",
                        "{\"colour\":\"BLUE\"}",
                        "[RED, GREEN]",
                        "{\"part\":{\"wieght\":1}}",
                        "Item.part has no field 'wieght'",
                        "{\"name\":\"too long\"}",
                        "Item.name holds 6 bytes",
                        "[]",
                        "JSON object")
                .forEach((json, message) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> Types.encode(ITEM, json))
                        .withMessageContaining(message));
    }

    @Test
    void variableFieldsMatricesAndTimesSurviveJson() {
        DataType type = DataType.of("Scan", Structs.ENCODING, """
                ecal-struct 2
                enum Gear:u8 NONE=0 HIGH=200
                struct Note 8 4
                field text utf8[<=9] 0
                struct Scan 32 8 extensible
                field stamp instant 0
                field took duration 8
                field notes struct:Note[<=1000000] 16
                field gears enum:Gear[2][2] 24
                """.getBytes(StandardCharsets.US_ASCII));
        String json =
                "{\"stamp\":\"2026-01-31T12:00:00.500Z\",\"took\":\"PT1.5S\",\"notes\":[{\"text\":\"a\"},{\"text\":\"\"}],"
                        + "\"gears\":[[\"HIGH\",\"NONE\"],[\"NONE\",\"HIGH\"]]}";
        byte[] payload = Types.encode(type, json);
        Decoded decoded = new PayloadReader(100, 100).readerFor(type).apply(MemorySegment.ofArray(payload));

        assertThat(payload).hasSize(32 + 16 + 8);
        assertThat(Json.write(decoded.value())).isEqualTo(json);
        assertThat(Types.encode(type, json.replace("\"PT1.5S\"", "1500000000"))).isEqualTo(payload);
        assertThat(decode(type, Arrays.copyOf(payload, 48)).problem()).contains("Note.text claims the bytes 48 to 50");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Types.encode(type, "{\"stamp\":\"noon\"}"))
                .withMessageContaining("Scan.stamp takes nanoseconds, or a text such as 2026");
    }

    @Test
    void protobufSurvivesJson() {
        DataType type = Protobuf.codec(Struct.getDefaultInstance()).type();
        String json =
                "{\"fields\":{\"a\":{\"list_value\":{\"values\":[{\"number_value\":0.5},{\"bool_value\":false},{\"null_value\":\"NULL_VALUE\"}]}}}}";
        var reader = new PayloadReader(100, 100).readerFor(type);
        assertThat(Json.write(reader.apply(MemorySegment.ofArray(Types.encode(type, json)))
                        .value()))
                .isEqualTo(json);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Types.encode(type, json.replace("0.5", "true")))
                .withMessageContaining("number_value (DOUBLE) cannot hold true");
    }

    @Test
    void aTypeWithoutAnEncodingIsToldByItsNameOrDescriptor() {
        DataType proto = Protobuf.codec(Struct.getDefaultInstance()).type();
        assertThat(Stream.of(
                        DataType.of("string", ""),
                        DataType.of("Struct", "", proto.descriptor()),
                        DataType.of("Item", "", ITEM.descriptor()),
                        DataType.of("Other", "", new byte[] {1})))
                .map(Format::of)
                .containsExactly(Format.TEXT, Format.PROTOBUF, Format.STRUCT, Format.HEX);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Types.encode(DataType.of("Point", ""), "{}"))
                .withMessageContainingAll("without a descriptor", "--file");
    }

    @Test
    void whatCannotBeDecodedIsHexWithTheReason() {
        for (DataType type : List.of(ITEM, DataType.of("Unknown", "proto"))) {
            Decoded decoded = decode(type, new byte[] {1, -1});
            assertThat(decoded.value()).isEqualTo("01ff");
            assertThat(decoded.problem()).isNotBlank();
        }
    }
}
