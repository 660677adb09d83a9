package ecal.mqtt;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the files that options name. */
final class SmallFiles {
    private static final int MAX_BYTES = 1 << 20;

    private SmallFiles() {}

    static byte[] read(String what, Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new IOException("it is larger than 1 MiB");
            }
            return bytes;
        } catch (IOException e) {
            String reason = !Files.exists(file)
                    ? "there is no such file"
                    : Files.isReadable(file) ? e.getMessage() : "permission denied";
            throw new EcalException("Cannot read the " + what + " " + file + ": " + reason, e);
        }
    }
}
