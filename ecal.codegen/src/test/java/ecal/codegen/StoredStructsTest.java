package ecal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Descriptors and bytes as the releases wrote them. Recordings hold such bytes, so they must never be edited. */
class StoredStructsTest {
    @TempDir
    Path folder;

    @Test
    void ofTheFirstRelease() throws Exception {
        check("Scan", """
                @EcalStruct public record Scan(Mode mode, @Unsigned long clock, @Length(10) String sensor, Point origin,
                        @Length(2) Point[] points, @Length(3) boolean[] flags, @Length(2) short[] cells) {
                    public enum Mode { IDLE, RUNNING }
                    @EcalStruct(packed = true) public record Point(boolean valid, double x) {}
                    public static final Scan SAMPLE = new Scan(Mode.RUNNING, -2, "Tür", new Point(true, 1.5),
                            new Point[] {new Point(false, -1), new Point(true, 2)}, new boolean[] {true, false, true},
                            new short[] {7, -7});
                }
                """, """
                ecal-struct 1
                enum Mode IDLE RUNNING
                struct Point 9 1
                field valid bool 0
                field x f64 1
                struct Scan 64 8
                field mode enum:Mode 0
                field clock u64 8
                field sensor utf8[10] 16
                field origin struct:Point 26
                field points struct:Point[2] 35
                field flags bool[3] 53
                field cells i16[2] 56
                """, """
                0100000000000000feffffffffffffff54c3bc72000000000000010000000000
                00f83f00000000000000f0bf0100000000000000400100010700f9ff00000000
                """);
    }

    @Test
    void ofTheSecondRelease() throws Exception {
        check("Sweep", """
                @EcalStruct(extensible = true) public record Sweep(Gear gear, java.time.Instant stamp, java.time.Duration took,
                        @Dimensions({2, 2}) byte[][] grid, @MaxLength(4) Note[] notes, @MaxLength(4) @Unsigned short[] ids) {
                    @EcalEnum(bytes = 1, unsigned = true) public enum Gear { NONE, @EnumValue(0x80) FORWARD }
                    @EcalStruct public record Note(@MaxLength(5) String text) {}
                    public static final Sweep SAMPLE = new Sweep(Gear.FORWARD, java.time.Instant.ofEpochSecond(1, 2),
                            java.time.Duration.ofMillis(-3), new byte[][] {{1, 2}, {3, 4}},
                            new Note[] {new Note("Tür"), new Note("")}, new short[] {5, -1});
                }
                """, """
                ecal-struct 2
                enum Gear:u8 NONE=0 FORWARD=128
                struct Note 8 4
                field text utf8[<=5] 0
                struct Sweep 48 8 extensible
                field gear enum:Gear 0
                field stamp instant 8
                field took duration 16
                field grid i8[2][2] 24
                field notes struct:Note[<=4] 28
                field ids u16[<=4] 36
                """, """
                800000000000000002ca9a3b000000004039d2ffffffffff0102030430000000
                0200000048000000020000000000000040000000040000000000000000000000
                54c3bc72000000000500ffff00000000
                """);
    }

    private void check(String name, String source, String descriptor, String hex) throws Exception {
        DataType type = DataType.of(name, "ecal-struct", descriptor.getBytes(StandardCharsets.US_ASCII));
        byte[] bytes = HexFormat.of().parseHex(hex.replace("\n", ""));
        MemorySegment stored = Generated.dirty(bytes.length).copyFrom(MemorySegment.ofArray(bytes));
        Generated struct = new Generated(
                new Compilation(folder).source(name, source).succeed().load(), name);
        Codec<Object> codec = struct.codec("CODEC");
        Object sample = struct.type("").getField("SAMPLE").get(null);

        assertThat(codec.type()).isEqualTo(type);
        assertThat(struct.encode(sample)).isEqualTo(bytes);
        assertThat(codec.readerFor(type).apply(stored))
                .usingRecursiveComparison()
                .isEqualTo(sample);
        assertThat(Structs.encode(type, Structs.dynamic().readerFor(type).apply(stored)))
                .isEqualTo(bytes);
    }
}
