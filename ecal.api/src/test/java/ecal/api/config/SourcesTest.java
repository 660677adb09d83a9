package ecal.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import ecal.api.internal.configfile.SearchPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SourcesTest extends WithFiles {
    private final Properties properties = new Properties();

    @Test
    void theFirstFileOnTheSearchPathWins() throws IOException {
        List<Path> files = Stream.of(
                        "data/ecal.yaml",
                        "work/ecal.yaml",
                        "home/.ecal/ecal.yaml",
                        "etc/ecal.yaml",
                        "work/ecal.ini",
                        "data/ecal.ini",
                        "etc/ecal.ini")
                .map(name -> write(name, ""))
                .toList();
        for (Path file : files) {
            assertThat(search(Map.of("ECAL_DATA", "data", "HOME", "home")).file())
                    .contains(file);
            Files.delete(file);
        }
        assertThat(search(Map.of()).file()).isEmpty();
        assertThat(search(Map.of()).warnings()).isEmpty();
    }

    @Test
    void windowsHasItsOwnFolders() throws IOException {
        Map<String, String> environment = Map.of("LOCALAPPDATA", "local", "ProgramData", "shared");
        SearchPath path = new SearchPath(environment, folder, folder.resolve("etc"), true);
        for (Path file : List.of(write("local/eCAL/ecal.yaml", ""), write("shared/eCAL/ecal.yaml", ""))) {
            assertThat(Loader.search(path, properties).file()).contains(file);
            Files.delete(file);
        }
    }

    @Test
    void aUselessEcalDataWarnsAndSaysWhatIsUsed() {
        assertThat(search(Map.of("ECAL_DATA", "gone")).warnings())
                .containsExactly("ECAL_DATA: " + folder.resolve("gone") + " does not exist; using the defaults");
        Path used = write("etc/ecal.yaml", "");
        write("data/ecal.yml", "");
        assertThat(search(Map.of("ECAL_DATA", "data")).warnings().getFirst()).endsWith("no ecal.yaml; using " + used);
        assertThat(search(Map.of("ECAL_DATA", "data/ecal.yml")).warnings().getFirst())
                .contains("is a file");
    }

    @Test
    void eachValueKnowsItsSource() {
        Path file = write("ecal.yaml", "communication_mode: network\nregistration:\n  loopback: true");
        properties.putAll(Map.of("ecal.registration.loopback", "off", "ecal.test.any", "1", "ecal.time.rp", "1"));
        Configuration loaded = Loader.named(file, properties).udp(udp -> udp.port(9));

        assertThat(loaded.settings())
                .extracting(Setting::key, Setting::value, Setting::source)
                .contains(
                        tuple("communication_mode", "network", file + ":1"),
                        tuple("registration.loopback", "false", "property"),
                        tuple("transport_layer.udp.port", "9", "program"),
                        tuple("registration.registration_refresh", "1000", "default"));
        assertThat(loaded.file()).contains(file);
        assertThat(loaded.warnings()).singleElement().asString().contains("-Decal.time.rp", "'time.rt'");
    }

    @Test
    void testsDoNotSeeTheFileOfTheMachine() {
        assertThat(Configuration.load().file().orElseThrow()).endsWithRaw(Path.of("test-data", "ecal.yaml"));
    }

    @Test
    void theManualListsEveryKey() throws IOException {
        String manual =
                Files.readString(Path.of(System.getProperty("ecal.test.root"), "module-info-docs", "configuration.md"));

        assertThat(KnownNames.keys().filter(key -> !manual.contains("`" + key + "`")))
                .as("keys missing from configuration.md")
                .isEmpty();
    }

    private Configuration search(Map<String, String> directories) {
        Map<String, String> environment = new HashMap<>(directories);
        environment.replaceAll((_, name) -> folder.resolve(name).toString());
        return Loader.search(
                new SearchPath(environment, folder.resolve("work"), folder.resolve("etc"), false), properties);
    }
}
