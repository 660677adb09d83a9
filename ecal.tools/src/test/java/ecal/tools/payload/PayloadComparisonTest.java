package ecal.tools.payload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.TextFormat;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PayloadComparisonTest {
    private static final String FILE = """
            file { name: "t.proto" syntax: "proto3" message_type { name: "Track"
              field { name: "x" number: 1 type: TYPE_DOUBLE }
              field { name: "id" number: 2 type: TYPE_UINT64 }
              field { name: "parts" number: 3 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".Track" }
              field { name: "tags" number: 4 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".Track.TagsEntry" }
              nested_type { name: "TagsEntry" options { map_entry: true }
                field { name: "key" number: 1 type: TYPE_STRING } field { name: "value" number: 2 type: TYPE_INT32 } } } }
            """;
    private static final DataType TRACK = track(FILE);
    private static final DataType JSON = DataType.of("Any", "json");
    private static final DataType TEXT = DataType.of("string", "utf-8");
    private static final DataType SCAN = DataType.of("Scan", Structs.ENCODING, """
            ecal-struct 1
            struct Scan 80008 4
            field ranges f32[20000] 0
            field name utf8[5] 80000
            """.getBytes(UTF_8));

    private static DataType track(String file) {
        try {
            return DataType.of(
                    "Track",
                    "proto",
                    TextFormat.parse(file, FileDescriptorSet.class).toByteArray());
        } catch (TextFormat.ParseException e) {
            throw new AssertionError(e);
        }
    }

    private static String compare(DataType typeA, byte[] a, DataType typeB, byte[] b, String tolerance) {
        Difference found = new PayloadComparison(new Tolerance(tolerance), Set.of("points.stamp"))
                .first(typeA, MemorySegment.ofArray(a), typeB, MemorySegment.ofArray(b));
        return found == null ? "equal" : found.problem() == null ? found.describe() : "unknown";
    }

    private static String compare(DataType type, byte[] a, byte[] b, String tolerance) {
        return compare(type, a, type, b, tolerance);
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"x":1.5}                   | {"x":1.75}                  | 0.25 | equal
            {"x":1.5}                   | {"x":1.75}                  | 0.2  | x: 1.5 in A, 1.75 in B
            {"x":-0.0,"id":1}           | {"id":2}                    | 1    | equal
            {"x":"NaN","id":1}          | {"x":"NaN","id":2}          | 1    | equal
            {"x":"NaN"}                 | {"x":1}                     | 1e99 | x: "NaN" in A, 1.0 in B
            {"x":"Infinity","id":1}     | {"x":"Infinity","id":2}     | 1    | equal
            {"x":"Infinity"}            | {"x":"-Infinity"}           | 1e99 | x: "Infinity" in A, "-Infinity" in B
            {"id":18446744073709551615} | {"id":18446744073709551614} | 0.9  | id: 18446744073709551615 in A, 18446744073709551614 in B
            {"id":9223372036854775807}  | {"id":9223372036854775808}  | 1    | equal
            {"parts":[{},{"id":1}]}     | {"parts":[{},{"id":2}]}     | 0    | parts[1].id: 1 in A, 2 in B
            {"parts":[{}]}              | {}                          | 0    | parts[0]: {"x":0.0,"id":0,"parts":[],"tags":{}} in A, nothing in B
            {"tags":{"a":1,"b":2}}      | {"tags":{"b":2,"a":1}}      | 0    | equal
            {"tags":{"a":1}}            | {"tags":{"a":1,"b.c":0}}    | 0    | tags[b.c]: nothing in A, 0 in B
            """)
    void protobuf(String a, String b, String tolerance, String expected) {
        assertThat(compare(TRACK, Types.encode(TRACK, a), Types.encode(TRACK, b), tolerance))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1001 4801 | 4801 1001 | equal
            4801      | 4802      | 9[0].varint: 1 in A, 2 in B
            1001      | 1001 4801 | 9: nothing in A, [{"varint":1}] in B
            10        | 10        | equal
            10        | 1001      | unknown
            """)
    void protobufBeyondItsSchemaHasNoTolerance(String a, String b, String expected) {
        assertThat(compare(TRACK, hex(a), hex(b), "5")).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"a":1,"b":[1.0]}        | { "b": [1e0], "a": 1.1 } | equal
            [9007199254740993]       | [9007199254740992]       | [0]: 9007199254740993 in A, 9007199254740992 in B
            1e999999999              | 1                        | payload: 1e999999999 in A, 1 in B
            {"a":null}               | {}                       | a: null in A, nothing in B
            {"a":"1"}                | {"a":1}                  | a: "1" in A, 1 in B
            {"a":"left"}             | {"a":"less"}             | a, byte 2: "left" in A, "less" in B
            {"points":[{"stamp":1}]} | {"points":[{"stamp":2}]} | equal
            {"stamp":1}              | {"stamp":2}              | stamp: 1 in A, 2 in B
            {"a":1,"a":2}            | {"a":2}                  | unknown
            "þ"                      | "ÿ"                      | unknown
            """)
    void json(String a, String b, String expected) {
        assertThat(compare(JSON, a.getBytes(ISO_8859_1), b.getBytes(ISO_8859_1), "0.1"))
                .isEqualTo(expected);
    }

    @Test
    void aStructIsComparedToItsLastElementAndWithoutItsPadding() {
        byte[] changed = new byte[80_008];
        changed[80_007] = 1;
        assertThat(compare(SCAN, new byte[80_008], changed, "0")).isEqualTo("equal");
        changed[79_999] = 0x40;
        assertThat(compare(SCAN, new byte[80_008], changed, "1")).isEqualTo("ranges[19999]: 0.0 in A, 2.0 in B");
    }

    @Test
    void textThatAStructsDecoderReplacesIsNotTakenAsEqual() {
        byte[] a = new byte[80_008];
        byte[] b = new byte[80_008];
        a[80_000] = -1;
        b[80_000] = -2;
        assertThat(compare(SCAN, a, b, "0")).isEqualTo("unknown");
    }

    @Test
    void aFrameBeyondWhatTheViewersDecodeIsComparedToItsLastByte() {
        DataType type = Protobuf.codec(BytesValue.getDefaultInstance()).type();
        byte[] a = BytesValue.of(ByteString.copyFrom(new byte[17_000_000])).toByteArray();
        byte[] b = a.clone();
        b[b.length - 1] = 1;
        assertThat(compare(type, a, b, "5")).isEqualTo("value, byte 16999999: 00 in A, 01 in B");
    }

    @Test
    void textAndBytesShowTheirFirstDifferingOffset() {
        String same = "€".repeat(100) + ".";
        assertThat(compare(TEXT, (same + "a").getBytes(UTF_8), (same + "b\n").getBytes(UTF_8), "0"))
                .isEqualTo("payload, byte 301: …\"€€€€€€€.a\" in A, …\"€€€€€€€.b\\n\" in B");
        assertThat(compare(DataType.NONE, hex("0102"), hex("0102 030405060708090a0b"), "5"))
                .isEqualTo("payload, byte 2: nothing in A, 030405060708090a… in B");
    }

    @Test
    void theSameBytesAreEqualOnlyIfTheyMeanTheSame() {
        byte[] one = hex("1001");
        assertThat(compare(TEXT, one, DataType.of("std::string", "base"), one, "0"))
                .isEqualTo("equal");
        assertThat(compare(TRACK, one, track(FILE.replace("t.proto", "u.proto")), one, "0"))
                .isEqualTo("equal");
        assertThat(compare(TRACK, one, track(FILE.replace("UINT64", "SINT64")), one, "0"))
                .isEqualTo("id: 1 in A, -1 in B");
        assertThat(compare(TRACK, one, DataType.of("Track", "proto"), one, "0")).isEqualTo("unknown");
        assertThat(compare(TRACK, one, DataType.NONE, one, "0")).isEqualTo("type: proto:Track in A, no type in B");
        assertThat(compare(DataType.of("T", "cdr"), one, DataType.of("T", "cdr", one), one, "0"))
                .startsWith("type: cdr:T without a descriptor in A, cdr:T with the descriptor ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1", "NaN", "Infinity", "1e999", "5%", ""})
    void aToleranceIsANumberFromZeroUp(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> new Tolerance(text));
    }
}
