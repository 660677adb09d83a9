package ecal.api.internal.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
    @Test
    void theFirstDirectoryThatExistsWins(@TempDir Path root) throws IOException {
        Path configured = root.resolve("configured");
        Configuration configuration = Configuration.load(Files.writeString(root.resolve("ecal.yaml"), "# defaults"))
                .logging(o -> o.directory(configured.toString()));
        Map<String, String> environment = Map.of("ECAL_LOG_DIR", root + "/own", "ECAL_DATA", root + "/data");

        assertThat(LogFile.directory(configuration, environment)).isEqualTo(root);
        for (String better : List.of("logs", "configured", "data", "data/logs", "own")) {
            Path created = Files.createDirectory(root.resolve(better));
            assertThat(LogFile.directory(configuration, environment)).isEqualTo(created);
        }
    }
}
