package ecal.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.io.TempDir;

/** Writes and loads configuration files in a folder of the test's own. */
abstract class WithFiles {
    @TempDir
    Path folder;

    Path write(String name, byte[] content) {
        try {
            Path file = folder.resolve(name);
            Files.createDirectories(file.getParent());
            return Files.write(file, content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path write(String name, String content) {
        return write(name, content.getBytes(UTF_8));
    }

    Configuration yaml(String content) {
        return Configuration.load(write("ecal.yaml", content));
    }

    Configuration ini(String content) {
        return Configuration.load(write("ecal.ini", content));
    }

    static String refusal(Path file) {
        EcalException refusal = catchThrowableOfType(EcalException.class, () -> Configuration.load(file));
        return Objects.requireNonNull(refusal, "the file was accepted").getMessage();
    }

    static List<String> valuesOf(Configuration configuration) {
        return configuration.settings().stream()
                .map(setting -> setting.key() + "=" + setting.value())
                .toList();
    }
}
