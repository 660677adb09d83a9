package ecal.codegen;

import static ecal.codegen.Generated.call;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.struct.StructWriter;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToStringTest {
    @TempDir
    static Path folder;

    private static ClassLoader loader;
    private final Generated scan = new Generated(loader, "Scan");

    @BeforeAll
    static void compile() throws IOException {
        loader = new Compilation(folder).source("Scan", """
                @EcalStruct public record Scan(@Unsigned byte id, Mode mode, @Length(300) String label, @Length(2) Point[] ends,
                        @Length(1 << 20) float[] ranges) {
                    public enum Mode { NEAR, FAR }
                    @EcalStruct public record Point(int x) {}
                    @EcalStruct public record Row(@Length(8) long[] cells) {}
                    @EcalStruct public record Plane(@Length(8) Row[] rows) {}
                    @EcalStruct public record Cube(@Length(8) Plane[] planes) {}
                    @EcalStruct public record Cubes(@Length(8) Cube[] cubes) {}
                }""").succeed().load();
    }

    @Test
    void writerViewAndTheirPartsShowTheFields() throws Exception {
        StructWriter writer = scan.writer();
        call(writer, "id", (byte) 200);
        call(writer, "label", "a\"\n\u001b");
        call(writer, "ranges", 1, 1.5f);
        Object part = call(call(writer, "editEnds", 1), "x", 7);
        MemorySegment buffer = scan.dirtyBuffer();
        writer.writeFull(buffer);
        Object view = scan.codec("VIEW").decode(buffer);

        String expected = "Scan[id=200, mode=NEAR, label=\"a\\\"\\x0a\\x1b\", ends=[Point[x=0], Point[x=7]],"
                + " ranges=[0.0, 1.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, ... 1048568 more]]";
        assertThat(writer).hasToString(expected);
        assertThat(view).hasToString(expected);
        assertThat(part).hasToString("Point[x=7]");
        assertThat(call(view, "ends", 1)).hasToString("Point[x=7]");
    }

    @Test
    void whatIsLongOrInvalidIsStillShown() throws Exception {
        assertThat(scan.codec("VIEW").decode(scan.dirtyBuffer()).toString())
                .contains("mode=" + 0x5a5a5a5a, "label=\"" + "Z".repeat(200) + "\"...,");
        assertThat(new Generated(loader, "Cubes").writer().toString())
                .hasSizeBetween(4000, 4200)
                .endsWith("more]]");
    }

    @Test
    void aViewOfFreedMemoryDoesNotThrow() throws Exception {
        Object view;
        try (Arena arena = Arena.ofConfined()) {
            view = call(scan.type("View"), "wrap", arena.allocate((Long) scan.constant("SIZE")));
        }

        assertThat(view).hasToString("Scan[not readable]");
    }
}
