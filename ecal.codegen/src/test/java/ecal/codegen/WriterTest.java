package ecal.codegen;

import static ecal.codegen.Generated.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.core.EcalException;
import ecal.api.struct.StructWriter;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WriterTest {
    @TempDir
    static Path folder;

    private static ClassLoader loader;

    private final Generated frame = new Generated(loader, "Frame");

    @BeforeAll
    static void compile() throws IOException {
        loader = new Compilation(folder).source("Frame", """
                @EcalStruct public record Frame(Mode mode, long clock, @Length(4) String label, @Length(8 << 20) byte[] data) {
                    public enum Mode { A }
                }""").succeed().load();
    }

    @Test
    void oneChangedByteOfEightMebibytesTouchesOneByte() throws Exception {
        StructWriter writer = frame.writer();
        writer.writeFull(frame.dirtyBuffer());
        call(writer, "data", 5_000_000, (byte) 1);
        assertTouchesOnly(writer, (Long) frame.constant("DATA_OFFSET") + 5_000_000);
        call(writer, "clock", 1L << 16);
        assertTouchesOnly(writer, (Long) frame.constant("CLOCK_OFFSET") + 2);
    }

    @Test
    void errorsNameTheFieldAndChangeNothing() throws Exception {
        StructWriter writer = frame.writer();
        long revision = writer.revision();
        assertRefused(writer, "Frame.label holds 3 bytes of UTF-8", "label", "a€");
        assertRefused(writer, "Frame.label cannot hold a NUL", "label", "a\0");
        assertRefused(writer, "Frame.label cannot hold a NUL character or an unpaired surrogate", "label", "\ud800");
        assertRefused(writer, "Frame.label cannot hold null", "label", (Object) null);
        assertRefused(writer, "Frame.mode cannot hold null", "mode", (Object) null);
        assertRefused(writer, "Frame.data has exactly 8388608 elements, but the array has 2", "data", new byte[2]);
        assertRefused(writer, "Frame.data has 8388608 elements, and none at index -1", "data", -1, (byte) 1);
        assertRefused(writer, "Frame.data has 8388608 elements, and not 2 from", "data", 8388607, new byte[2], 0, 2);
        assertRefused(writer, "Frame.data cannot take 2 elements from index 1", "data", 0, new byte[2], 1, 2);
        assertRefused(writer, "Frame.data cannot hold null", "data", 0, null, 0, 2);
        assertRefused(writer, "Frame.data has 8388608 elements, and not -1 from", "editData", 0, -1);
        assertRefused(frame.type("Writer"), "but the buffer has 0", "wrap", MemorySegment.NULL);
        assertThat(writer.revision()).isEqualTo(revision);
    }

    @Test
    void aViewNamesTheFieldWithAnUnknownConstant() throws Exception {
        Object view = frame.codec("VIEW").decode(frame.dirtyBuffer());
        assertThatThrownBy(() -> call(view, "mode"))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining("Frame.mode holds");
    }

    private void assertTouchesOnly(StructWriter writer, long offset) throws ReflectiveOperationException {
        MemorySegment actual = frame.dirtyBuffer();
        MemorySegment expected = frame.dirtyBuffer();
        expected.set(ValueLayout.JAVA_BYTE, offset, (byte) 1);
        writer.writeModified(actual);
        assertThat(actual.mismatch(expected)).isEqualTo(-1);
    }

    private static void assertRefused(Object target, String message, String method, Object... arguments) {
        assertThatThrownBy(() -> call(target, method, arguments)).hasMessageContaining(message);
    }
}
