package ecal.shm.ring;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.EcalException;
import ecal.shm.file.ScratchFile;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** A ring that its publisher has filled with anything: the floor, the first slot of the directory, then a block. */
@EnabledOnOs(OS.LINUX)
public final class RingFuzzTest {
    private static final int SLOTS = 1024;
    private static final int BLOCK_START = 3 * Long.BYTES;

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        accepts(input);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "/fuzz/Ring.csv")
    void replays(String what, boolean accepted, String hex) throws Exception {
        assertThat(accepts(HexFormat.of().parseHex(hex))).isEqualTo(accepted);
    }

    private static boolean accepts(byte[] input) throws Exception {
        MemorySegment content = MemorySegment.ofArray(Arrays.copyOf(input, BLOCK_START + Layout.PAGE));
        try (ScratchFile scratch = new ScratchFile(new byte[0], 0);
                RingFile ring = RingFile.create(scratch.sibling("_ring"), SLOTS, 0600, () -> {})) {
            long block = Layout.headerSize(SLOTS);
            MemorySegment.copy(content, 0, ring.control, Layout.FLOOR, Long.BYTES);
            MemorySegment.copy(content, Long.BYTES, ring.control, Layout.slot(1, SLOTS), 2 * Long.BYTES);
            MemorySegment.copy(content, BLOCK_START, ring.control, block, Layout.PAGE);
            Words.set(ring.control, Layout.seat(0) + Layout.PAIRING, 1);
            Words.set(ring.control, Layout.seat(0) + Layout.START, 1);
            List<String> failures = new ArrayList<>();
            Pin pin = Pin.attach(ring.file.name(), 1, 0, 0, false, failures::add);
            try (RingReader reader = new RingReader(pin, Layout.PAGE, failures::add)) {
                int count = 0;
                while (count < Layout.PAGE && (reader.advance() || reader.next())) {
                    reader.trust(true);
                    reader.payload().toArray(ValueLayout.JAVA_BYTE);
                    count += reader.isIntact() ? 1 : 0;
                }
                reader.commit(count);
                reader.skipToNewest();
                return count > 0;
            }
        } catch (EcalException _) {
            return false;
        }
    }
}
