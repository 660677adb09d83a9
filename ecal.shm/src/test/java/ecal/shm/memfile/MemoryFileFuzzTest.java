package ecal.shm.memfile;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.spi.MalformedException;
import ecal.shm.file.ScratchFile;
import java.util.HexFormat;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The headers of a topic's memory file. */
@EnabledOnOs(OS.LINUX)
public final class MemoryFileFuzzTest {

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/MemoryFile.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        try (ScratchFile scratch = new ScratchFile(input, 4096);
                MemoryFile file = MemoryFile.open(scratch.name(), 4096)) {
            MessageFrame frame = new MessageFrame();
            frame.read(file);
            return file.memory().asSlice(frame.payloadOffset, frame.payloadSize).isReadOnly();
        } catch (MalformedException _) {
            return false;
        }
    }
}
