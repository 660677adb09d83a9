package ecal.tools.payload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.TextFormat;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** All that a protobuf message holds is shown, and nothing else. */
class WholeProtobufTest {
    private static final String FILES = """
            file { name: "car.proto" package: "d" dependency: "google/protobuf/any.proto"
              enum_type { name: "Code" value { name: "LOW" number: 1 } value { name: "HIGH" number: 2 } }
              message_type { name: "Car" extension_range { start: 100 end: 200 } oneof_decl { name: "side" }
                field { name: "gear" number: 1 type: TYPE_ENUM type_name: ".d.Code" }
                field { name: "name" number: 2 type: TYPE_STRING }
                field { name: "towed" number: 3 type: TYPE_MESSAGE type_name: ".d.Car" }
                field { name: "log" number: 4 type: TYPE_MESSAGE type_name: ".d.Log" }
                field { name: "seat" number: 5 type: TYPE_GROUP type_name: ".d.Car.Seat" }
                field { name: "load" number: 6 type: TYPE_MESSAGE type_name: ".google.protobuf.Any" }
                field { name: "left" number: 7 type: TYPE_ENUM type_name: ".d.Code" oneof_index: 0 }
                field { name: "right" number: 8 type: TYPE_MESSAGE type_name: ".d.Car" oneof_index: 0 }
                nested_type { name: "Seat"
                  field { name: "heat" number: 1 label: LABEL_REQUIRED type: TYPE_ENUM type_name: ".d.Code" } } }
              message_type { name: "Log"
                field { name: "faults" number: 1 label: LABEL_REPEATED type: TYPE_ENUM type_name: ".d.Code" }
                field { name: "parts" number: 2 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".d.Log.PartsEntry" }
                nested_type { name: "PartsEntry" options { map_entry: true }
                  field { name: "key" number: 1 type: TYPE_STRING }
                  field { name: "value" number: 2 type: TYPE_ENUM type_name: ".d.Code" } } }
              extension { name: "depth" extendee: ".d.Car" number: 100 type: TYPE_SINT32 } }
            file { name: "tuning.proto" dependency: "car.proto"
              extension { name: "gear" extendee: ".d.Car" number: 101 type: TYPE_BOOL }
              extension { name: "mine" extendee: ".d.Car" number: 104 type: TYPE_BOOL }
              message_type { name: "Kit"
                extension { name: "codes" extendee: ".d.Car" number: 102 label: LABEL_REPEATED type: TYPE_ENUM type_name: ".d.Code" }
                extension { name: "spare" extendee: ".d.Car" number: 103 type: TYPE_MESSAGE type_name: ".d.Car" } } }
            file { name: "rival.proto" dependency: "car.proto"
              extension { name: "theirs" extendee: ".d.Car" number: 104 type: TYPE_SINT32 } }
            file { name: "box.proto" syntax: "proto3" message_type { name: "Box" field { name: "size" number: 1 type: TYPE_INT32 } } }
            """;
    private static final DataType CAR = type("d.Car", FILES);

    private static DataType type(String name, String files) {
        try {
            return DataType.of(
                    name,
                    "proto",
                    TextFormat.parse(files, FileDescriptorSet.class).toByteArray());
        } catch (TextFormat.ParseException e) {
            throw new AssertionError(e);
        }
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private static Decoded decode(DataType type, byte[] payload, FieldPath path) {
        return new PayloadReader(1000, 10_000, false, path).readerFor(type).apply(MemorySegment.ofArray(payload));
    }

    private static String shown(DataType type, byte[] payload, FieldPath path) {
        Decoded decoded = decode(type, payload, path);
        assertThat(decoded.problem()).isNull();
        assertThat(decoded.truncated()).isFalse();
        return Json.write(decoded.value());
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            an extension              | a006 03 0801              | {"gear":"LOW","[d.depth]":-2}
            of another file           | a806 01                   | {"[gear]":true}
            nested and packed         | b206 03 010902            | {"[Kit.codes]":["LOW",9,"HIGH"]}
            inside an extension       | ba06 03 a00602            | {"[Kit.spare]":{"[d.depth]":1}}
            claimed by two files      | c006 01                   | {"104":[{"varint":1}]}
            an unknown enum value     | 1a02 0809                 | {"towed":{"gear":9}}
            in a list, partly packed  | 2208 0801 0a020902 0807   | {"log":{"faults":["LOW",9,"HIGH",7],"parts":{}}}
            in a map                  | 2207 1205 0a0161 1009     | {"log":{"faults":[],"parts":{"a":9}}}
            required, in a group      | 2b 0809 1001 2c           | {"seat":{"heat":9,"2":[{"varint":1}]}}
            last of a oneof           | 4200 3809                 | {"left":9}
            a message in parts        | 1a02 0801 1a03 120161     | {"towed":{"gear":"LOW","name":"a"}}
            a oneof chosen anew       | 4202 0801 3801 4200       | {"right":{}}
            unknown numbers           | 48 ffffffffffffffffff01 4d ffffffff 49 0100000000000000 | {"9":[{"varint":18446744073709551615},{"fixed32":4294967295},{"fixed64":1}]}
            unknown bytes and groups  | 4b 0a026869 4c            | {"9":[{"group":{"1":[{"bytes":"aGk="}]}}]}
            another wire type         | 1005                      | {"2":[{"varint":5}]}
            not UTF-8                 | 1202 61ff                 | {"name":{"not_utf8":"Yf8="}}
            keys that are not UTF-8   | 220a 1203 0a01ff 1203 0a01fe | {"log":{"faults":[],"parts":[{"key":{"not_utf8":"/w=="}},{"key":{"not_utf8":"/g=="}}]}}
            more in a map's entry     | 2207 1205 0a0161 1801     | {"log":{"faults":[],"parts":[{"key":"a","3":[{"varint":1}]}]}}
            an Any                    | 320a 0a04 2f426f78 1202 0805 | {"load":{"@type":"/Box","size":5}}
            an Any of an absent type  | 320a 0a04 2f426167 1202 0805 | {"load":{"type_url":"/Bag","value":"CAU="}}
            a damaged Any             | 3209 0a04 2f426f78 1201 08   | {"load":{"type_url":"/Box","value":"CA=="}}
            more in an Any            | 3208 0a04 2f426f78 1801      | {"load":{"type_url":"/Box","value":"","3":[{"varint":1}]}}
            """)
    void shows(String what, String hex, String json) {
        assertThat(shown(CAR, bytes(hex), FieldPath.WHOLE)).isEqualTo(json);
    }

    @ParameterizedTest(name = "{0} of {1}")
    @CsvSource(delimiter = '|', textBlock = """
            [d.depth]              | a00603                       | -2
            [d.depth]              | 0801                         | null
            [gear]                 | 0801 a80601                  | true
            gear                   | 0801 a80601                  | "LOW"
            towed.[Kit.codes][-1]  | 1a03 b00609                  | 9
            9[0].varint            | 4805                         | 5
            9                      | 0801                         | null
            name                   | 1005                         | [{"varint":5}]
            load.size              | 320a 0a04 2f426f78 1202 0805 | 5
            load.type_url          | 320a 0a04 2f426f78 1202 0805 | "/Box"
            load.size              | 320a 0a04 2f426167 1202 0805 | null
            """)
    void selects(String path, String hex, String json) {
        assertThat(shown(CAR, bytes(hex), FieldPath.parse(path))).isEqualTo(json);
    }

    @ParameterizedTest
    @CsvSource({"[d.height]", "depth", "1", "[0]"})
    void aPathThatNoMessageHasIsAnError(String path) {
        assertThatThrownBy(() -> decode(CAR, bytes("0801"), FieldPath.parse(path)))
                .isInstanceOf(FieldPath.Missing.class);
    }

    @Test
    void aFieldOfAnotherWireTypeIsNotShownAsZero() {
        assertThat(shown(type("Box", FILES), bytes("0d01000000"), FieldPath.WHOLE))
                .isEqualTo("{\"1\":[{\"fixed32\":1}]}");
    }

    @Test
    void everyScalarKeepsItsValue() {
        StringBuilder fields = new StringBuilder();
        int number = 0;
        for (String kind :
                "INT32 INT64 SINT32 SINT64 SFIXED32 SFIXED64 UINT32 FIXED32 UINT64 FIXED64 FLOAT DOUBLE BOOL STRING BYTES"
                        .split(" ")) {
            fields.append("field { name: '%c' number: %d type: TYPE_%s }".formatted('a' + number, ++number, kind));
        }
        DataType all = type("All", "file { name: 'all' message_type { name: 'All' " + fields + " } }");
        String json = """
                {"a":-1,"b":-9223372036854775808,"c":-3,"d":-4000000000,"e":-5,"f":-6,"g":4294967295,"h":4294967294,\
                "i":18446744073709551615,"j":9223372036854775808,"k":0.1,"l":0.2,"m":true,"n":"é","o":"/w=="}""";
        assertThat(shown(all, Types.encode(all, json), FieldPath.WHOLE)).isEqualTo(json);
    }

    @Test
    void extensionsAndAnyCanBeSentAgain() {
        String json = """
                {"load":{"@type":"x/d.Car","load":{"@type":"x/Box","size":1},"[d.depth]":4},"[Kit.codes]":["HIGH"]}""";
        assertThat(shown(CAR, Types.encode(CAR, json), FieldPath.WHOLE)).isEqualTo(json);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Types.encode(CAR, "{\"9\":[{\"varint\":1}]}"))
                .withMessageContaining("has no field '9'");
    }

    @Test
    void theSchemaHasTheExtensions() {
        assertThat(Schema.of(CAR).source())
                .containsSubsequence(
                        "  extensions 100 to 199;",
                        "extend .d.Car {",
                        "  optional sint32 depth = 100;",
                        "// tuning.proto",
                        "    repeated .d.Code codes = 102;");
    }

    @Test
    void unknownFieldsCountAgainstTheBounds() {
        assertThat(decode(CAR, bytes("4801".repeat(2000)), FieldPath.WHOLE).truncated())
                .isTrue();
        assertThat(decode(CAR, bytes("4b".repeat(50_000)), FieldPath.WHOLE).problem())
                .contains("nesting");
    }

    @Test
    void anAnyInsideTooManyOthersStaysPacked() {
        Any any = Any.getDefaultInstance();
        for (int i = 0; i < 120; i++) {
            ByteString inner = any.toByteString();
            any = Any.newBuilder()
                    .setTypeUrl("/google.protobuf.Any")
                    .setValue(inner)
                    .build();
        }
        String json = shown(Protobuf.codec(any).type(), any.toByteArray(), FieldPath.WHOLE);
        assertThat(json.split("@type")).hasSize(101);
        assertThat(json).containsOnlyOnce("type_url");
    }

    @ParameterizedTest
    @CsvSource({"2b2c", "2b0801", "2b080134", "2c", "1a050801", "1a012c", "0e", "00", "2203 0a0180", "1affffffff0f"})
    void damageIsShownAsHexWithTheReason(String hex) {
        Decoded decoded = decode(CAR, bytes(hex), FieldPath.WHOLE);
        assertThat(decoded.value()).isEqualTo(hex.replace(" ", ""));
        assertThat(decoded.problem()).startsWith("the payload is not a valid d.Car");
    }

    @Property(seed = "5", tries = 500)
    void takesWhatProtobufTakes(@ForAll Random random) {
        DataType log = type("d.Log", FILES);
        byte[] payload = bytes("0801 0a020102 1205 0a0161 1002 4b 0a026869 4c 4d01020304");
        payload[random.nextInt(payload.length)] = (byte) random.nextInt(random.nextBoolean() ? 16 : 256);
        Decoded decoded = decode(log, payload, FieldPath.WHOLE);
        try {
            DynamicMessage.parseFrom(Protobuf.descriptor(log), payload);
            assertThat(decoded.problem()).isNull();
        } catch (InvalidProtocolBufferException e) {
            assertThat(decoded)
                    .as("%s", e)
                    .matches(_ -> decoded.problem() != null
                            || Json.write(decoded.value()).contains("not_utf8"));
        }
    }
}
