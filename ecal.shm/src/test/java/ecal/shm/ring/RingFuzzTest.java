package ecal.shm.ring;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.shm.file.ScratchFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A generation of a ring: 64 bytes of header, then its first entries. */
@EnabledOnOs(OS.LINUX)
public final class RingFuzzTest {
    private static final int SIZE = 32_768;

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Ring.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        byte[] content = Arrays.copyOf(input, SIZE);
        System.arraycopy(content, 64, content, Geometry.HEADER_SIZE, 1024);
        try (ScratchFile scratch = new ScratchFile(new byte[0], 0);
                ControlFile control = ControlFile.create(scratch.sibling("_ring"), 0600)) {
            Files.write(Path.of("/dev/shm", scratch.sibling("_ring_1")), content);
            control.assign(0, 1, 1);
            control.setGenerations(1, 1);
            try (RingReader reader = RingReader.attach(control.name(), 1, 0)) {
                return reader.poll((_, _, _, payload) -> payload.asByteBuffer());
            }
        } catch (MalformedException | EcalException _) {
            return false;
        }
    }
}
