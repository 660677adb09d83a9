package ecal.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Reads bytes as a recording. Anything but a clear refusal is a finding. */
final class FileFuzzing {
    private FileFuzzing() {}

    /** Returns whether the bytes, after a signature, are a whole recording. */
    static boolean accepts(String signature, byte[] input) throws IOException {
        Path file = Files.createTempFile("fuzz", "");
        try {
            Files.write(file, HexFormat.of().parseHex(signature));
            Files.write(file, input, StandardOpenOption.APPEND);
            try (Recording recording = Recording.open(file)) {
                List<EcalException> damage = new ArrayList<>();
                List<Instant> times = recording
                        .messages(Selection.all(), Codec.bytes(), damage::add)
                        .map(Message::receiveTime)
                        .limit(10_000)
                        .toList();
                assertThat(times).isSorted();
                recording.attachments().forEach(Attachment::read);
                recording.channels().forEach(Channel::publisher);
                return damage.isEmpty() && recording.warnings().isEmpty();
            }
        } catch (EcalException refusal) {
            assertThat(refusal).hasMessageStartingWith("Cannot read " + file);
            return false;
        } finally {
            Files.delete(file);
        }
    }
}
