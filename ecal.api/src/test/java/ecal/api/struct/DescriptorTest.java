package ecal.api.struct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What subscribers make of announced layouts. A semicolon stands for a descriptor's line break. */
class DescriptorTest {
    private static final String POSE = "enum Mode OFF ON;struct Point 2 1;field x i8 0;field y u8 1;"
            + "struct Pose 24 8;field id u64 0;field mode enum:Mode 8;field at struct:Point[2] 12;field tag utf8[3] 16;field ok bool 19";
    private static final MemorySegment PAYLOAD =
            MemorySegment.ofArray(HexFormat.of().parseHex("ffffffffffffffff01000000ffff01026162630100000000"));

    private final Codec<Integer> codec = StructSchema.of(text(POSE))
            .recordCodec((memory, base) -> memory.get(StructFields.INT, base + 8), (_, _, _) -> {});

    @Test
    void decodesAStructWithoutItsClass() {
        assertThat(Structs.dynamic().readerFor(announced(POSE)).apply(PAYLOAD))
                .containsExactly(
                        Map.entry("id", BigInteger.TWO.pow(64).subtract(BigInteger.ONE)),
                        Map.entry("mode", "ON"),
                        Map.entry("at", List.of(Map.of("x", -1L, "y", 255L), Map.of("x", 1L, "y", 2L))),
                        Map.entry("tag", "abc"),
                        Map.entry("ok", true));
        assertThatThrownBy(() -> Structs.dynamic().readerFor(announced(POSE)).apply(PAYLOAD.asSlice(1)))
                .hasMessageContaining("23 bytes");
        assertThatThrownBy(() -> Structs.dynamic().readerFor(DataType.NONE)).isInstanceOf(TypeMismatchException.class);
    }

    @Test
    void encodesWhatItDecodesAndAlsoArrays() {
        DataType type =
                announced("enum E A;struct S 12 4;field e enum:E 0;field raw u8[2] 4;field n i8[2] 6;field x f32 8");
        byte[] payload = Structs.encode(type, Map.of("e", 99, "raw", new byte[] {-1, 2}, "n", new int[] {3, -4}));
        Map<String, Object> fields = Structs.dynamic().readerFor(type).apply(MemorySegment.ofArray(payload));

        assertThat(fields).hasToString("{e=99, raw=[255, 2], n=[3, -4], x=0.0}");
        assertThat(Structs.encode(type, fields)).isEqualTo(payload);
        assertThatThrownBy(() -> Structs.encode(type, Map.of("x", 1e60)))
                .hasMessageContaining("S.x takes a number that fits f32");
    }

    @Test
    void judgesAPublisherWithoutALayoutBySize() {
        for (DataType type : List.of(DataType.NONE, DataType.of("Pose", Structs.ENCODING))) {
            assertThat(codec.readerFor(type).apply(PAYLOAD)).isEqualTo(1);
            assertThatThrownBy(() -> codec.readerFor(type).apply(PAYLOAD.asSlice(1)))
                    .hasMessage("it has 23 bytes, but the struct Pose has 24");
        }
    }

    @Test
    void acceptsOtherNamesOfTypes() {
        assertThat(codec.readerFor(announced(POSE.replace("Po", "Other"))).apply(PAYLOAD))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            id u64 | id i64 | Pose has the field 'id' (i64 at offset 0) instead of 'id' (u64 at offset 0)
            field y | field z | Pose.at has the field 'z'
            OFF ON | ON OFF | Pose.mode has the constant ON instead of OFF
            OFF ON | OFF ON AUTO | Pose.mode has 3 constants instead of 2
            utf8[3] | utf8[2] | 'tag' (utf8[2] at offset 16)
            ;field ok bool 19 | "" | Pose lacks the field 'ok'
            bool 19 | bool 19;field more u8 20 | Pose has the extra field 'more'
            Pose 24 | Pose 32 | Pose has 32 bytes instead of 24
            """)
    void namesTheFirstDifference(String own, String other, String message) {
        assertThatThrownBy(() -> codec.readerFor(announced(POSE.replace(own, other))))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            enum E A | does not end with a struct
            enum E | an enum needs a name and constants
            union U | no enum, struct or field
            field a u8 0 | a field needs a struct
            struct S 1 | a struct needs a name, a size and an alignment
            struct S 1 1 | a struct has no field
            struct S 1 3 | no power of two
            struct S -1 1 | negative
            struct S 2147483648 1 | too large
            struct <b> 1 1 | no C identifier
            struct S 1 1;field a struct:S 0 | type is unknown
            struct S 1 1;field a u8[0] 0 | length must be positive
            struct S 1 1;field a utf8 0 | length must be positive
            struct S 8 1;field a u64[2147483647] 0 | overlaps another, or the end
            struct S 8 1;field a u32 0;field b u8 3 | overlaps another, or the end
            struct S 2 1;field a u8 0;field a u8 1 | name is taken
            enum E A;enum E B | defined twice
            """)
    void refusesAnInvalidDescriptor(String lines, String message) {
        assertRefused(announced(lines), message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            enum E:f32 A=1 | type is no integer
            enum E:u8 A | values exactly if their enum has a type
            enum E A=1 | values exactly if their enum has a type
            enum E:u8 A=256 | does not fit its type
            enum E:u8 A=-1 | does not fit its type
            enum E:i8 A=-129 | does not fit its type
            enum E:i8 A=1 B=1 | two constants have one value
            struct S 8 1 open | a struct needs a name, a size and an alignment
            struct S 7 1;field a u8[<=1] 0 | overlaps another, or the end
            struct S 8 1;field a u8[<=0] 0 | length must be positive
            struct S 8 1;field a u8[<=2][2] 0 | type is unknown
            struct S 8 1;field a utf8[2][2] 0 | text has one length
            struct S 8 1;field a u8[65536][65536] 0 | too many elements
            struct S 8 1;field a u8[1][1][1][1][1][1][1][1][1] 0 | type is unknown
            """)
    void refusesAnInvalidDescriptorOfVersion2(String lines, String message) {
        assertRefused(
                DataType.of(
                        "S",
                        Structs.ENCODING,
                        text(lines).replace("struct 1", "struct 2").getBytes(StandardCharsets.UTF_8)),
                message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "enum E:u8 A=1",
                "struct S 1 1 extensible",
                "struct S 8 1;field a u8[<=1] 0",
                "struct S 8 1;field a u8[2][2] 0",
                "struct S 8 1;field a instant 0"
            })
    void version1HasNothingNew(String lines) {
        assertRefused(announced(lines), "needs version 2");
    }

    @Test
    void fieldsThatShareTheirDataCannotMultiplyTheWork() {
        StringBuilder lines = new StringBuilder("ecal-struct 2\nstruct S0 8 4\nfield a u8[<=2] 0\n");
        for (int level = 1; level < 32; level++) {
            lines.append("struct S%d 8 4\nfield a struct:S%d[<=2] 0\n".formatted(level, level - 1));
        }
        DataType type = DataType.of("S", Structs.ENCODING, lines.toString().getBytes(StandardCharsets.UTF_8));
        MemorySegment selfSimilar = MemorySegment.ofArray(new int[] {8, 2, 8, 2, 8, 2});
        assertThatThrownBy(() -> Structs.dynamic().readerFor(type).apply(selfSimilar))
                .hasMessageContaining("overlaps the data of another field");
    }

    @Test
    void refusesOtherVersionsAndExcessiveDescriptors() {
        assertRefused(
                DataType.of("S", Structs.ENCODING, "ecal-struct 3\n".getBytes(StandardCharsets.UTF_8)),
                "version is not 1 or 2");
        assertRefused(announced("enum E" + " A".repeat(200_000)), "more than 200000 words");
        assertRefused(announced(nested(33, 1)), "nested deeper than 32");
        assertRefused(announced(nested(24, 2)), "at most 100000 are decoded dynamically");
        assertThat(Structs.dynamic().readerFor(announced(nested(32, 1))).apply(PAYLOAD.asSlice(0, 1)))
                .containsKey("f0");
    }

    @Test
    void aDamagedDescriptorIsRefusedOrStaysWithinThePayload() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            byte[] damaged = announced(POSE).descriptor();
            damaged[random.nextInt(damaged.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt() : '0' + random.nextInt(10));
            try {
                DataType type = DataType.of("Pose", Structs.ENCODING, damaged);
                MemorySegment payload = MemorySegment.ofArray(
                        new byte[(int) DescriptorParser.parse(type).size()]);
                assertThat(Structs.dynamic().readerFor(type).apply(payload).toString())
                        .startsWith("{");
            } catch (TypeMismatchException e) {
                assertThat(e).hasMessageContaining("invalid at line");
            }
        }
    }

    private static String nested(int depth, int width) {
        StringBuilder lines = new StringBuilder("struct S1 1 1;field f0 u8 0");
        int size = 1;
        for (int level = 2; level <= depth; level++) {
            lines.append(";struct S%d %d 1".formatted(level, size * width));
            for (int i = 0; i < width; i++) {
                lines.append(";field f%d struct:S%d %d".formatted(i, level - 1, i * size));
            }
            size *= width;
        }
        return lines.toString();
    }

    private static void assertRefused(DataType type, String message) {
        assertThatThrownBy(() -> Structs.dynamic().readerFor(type))
                .isInstanceOf(TypeMismatchException.class)
                .hasMessageContaining(message);
    }

    private static DataType announced(String lines) {
        return DataType.of("Pose", Structs.ENCODING, text(lines).getBytes(StandardCharsets.UTF_8));
    }

    private static String text(String lines) {
        return "ecal-struct 1\n" + lines.replace(';', '\n') + "\n";
    }
}
