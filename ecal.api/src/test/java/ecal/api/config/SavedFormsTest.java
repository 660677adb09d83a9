package ecal.api.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import java.net.URISyntaxException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedFormsTest extends WithFiles {
    private static final String YAML = """
            communication_mode: network
            # Größe € … 表
            transport_layer:
              udp:
                network:
                  ttl: 17 # für Halle 3
                join_all_interfaces: true
            """;
    private static final String INI = """
            [network]
            ; Größe € … 表
            network_enabled = true
            multicast_ttl = 17 ; für Halle 3
            multicast_join_all_if = true
            """;

    static Stream<Arguments> forms() {
        return Stream.of(
                form("UTF-8 with BOM", text -> ("\uFEFF" + text).getBytes(UTF_8)),
                form("UTF-16LE with BOM", text -> ("\uFEFF" + text).getBytes(UTF_16LE)),
                form("UTF-16BE with BOM", text -> ("\uFEFF" + text).getBytes(UTF_16BE)),
                form("UTF-16LE", text -> text.getBytes(UTF_16LE)),
                form("UTF-16BE", text -> text.getBytes(UTF_16BE)),
                form("UTF-32LE with BOM", text -> ("\uFEFF" + text).getBytes(UTF_32LE)),
                form("Windows-1252 comments", text -> text.getBytes(Charset.forName("windows-1252"))),
                form("Shift JIS comments", text -> text.getBytes(Charset.forName("Shift_JIS"))),
                replacing("control characters in a comment", "Halle", "\u001b\u0085"),
                replacing("CRLF", "\n", "\r\n"),
                replacing("no-break spaces", " ", "\u00a0"),
                replacing("CR", "\n", "\r"),
                replacing("trailing and lone tabs", "\n", "\t\n\t\n"),
                replacing("tabs around a value", " 17 ", "\t17\t"),
                form("Ctrl-Z", text -> (text + "\u001a").getBytes(UTF_8)),
                form("no last line end", text -> text.strip().getBytes(UTF_8)),
                replacing("double quotes", "17", "\"17\""),
                replacing("single quotes", "17", "'17'"),
                replacing("hexadecimal", "17", "0x11"),
                replacing("True", "true", "True"),
                replacing("yes", "true", "yes"),
                replacing("on", "true", "ON"));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void givesTheResultOfTheCleanFile(Function<String, byte[]> save) {
        Configuration yaml = Configuration.load(write("saved.yaml", save.apply(YAML)));
        Configuration ini = Configuration.load(write("saved.ini", save.apply(INI)));

        assertThat(valuesOf(yaml)).isEqualTo(valuesOf(yaml(YAML)));
        assertThat(valuesOf(ini)).isEqualTo(valuesOf(ini(INI)));
        assertThat(List.of(yaml, ini)).allSatisfy(loaded -> {
            assertThat(loaded.warnings()).isEmpty();
            assertThat(loaded.mode()).isEqualTo(CommunicationMode.NETWORK);
            assertThat(loaded.udp().networkTtl()).isEqualTo(17);
            assertThat(loaded.udp().joinAllInterfaces()).isTrue();
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\uFEFF", "# nothing\n", "---\n", "{}", "publisher:\n", "publisher:\n---\n"})
    void anEmptyFileOrSectionGivesTheDefaults(String content) {
        Configuration loaded = yaml(content);

        assertThat(loaded.dump()).isEqualTo(Configuration.defaults().dump());
        assertThat(loaded.warnings()).isEmpty();
        assertThat(loaded.file()).contains(folder.resolve("ecal.yaml"));
    }

    @Test
    void aPartialSectionKeepsTheOtherDefaults() {
        Configuration loaded =
                yaml("publisher: {layer: {tcp: {enable: no}}}\ntransport_layer: {udp: {local: {ttl: 2}}}");

        assertThat(loaded.publisher().layer(Layer.TCP)).isEqualTo(LayerMode.OFF);
        assertThat(loaded.publisher().localPriority()).containsExactly(Layer.SHM, Layer.UDP, Layer.TCP);
        assertThat(loaded.udp().localGroup().getHostAddress()).isEqualTo("127.255.255.255");
    }

    @Test
    void aCompleteFileLoadsWithoutWarnings() throws URISyntaxException {
        Configuration loaded = Configuration.load(
                Path.of(getClass().getResource("complete.yaml").toURI()));

        assertThat(loaded.warnings()).isEmpty();
        assertThat(valuesOf(loaded)).isEqualTo(valuesOf(Configuration.defaults()));
        assertThat(loaded.settings())
                .filteredOn(setting -> setting.key().matches("(registration|logging|time)\\..*"))
                .allMatch(setting -> setting.source().contains("complete.yaml:"));
    }

    @Test
    void listsAndAliasesAreRead() {
        Configuration loaded = yaml("""
                logging:
                  provider:
                    console: &shared
                      log_level:
                        - debug2
                        - Error
                    udp: *shared
                    file: {log_level: [all]}
                java: {shm_file_mode: 0660}
                """);

        assertThat(loaded.logging().udpLevels()).containsExactly(LogLevel.ERROR, LogLevel.DEBUG2);
        assertThat(loaded.logging().fileLevels()).containsExactly(LogLevel.values());
        assertThat(loaded.shmFileMode()).isEqualTo(0660);
    }

    private static Arguments replacing(String name, String clean, String saved) {
        return form(name, text -> text.replace(clean, saved).getBytes(UTF_8));
    }

    private static Arguments form(String name, Function<String, byte[]> save) {
        return argumentSet(name, save);
    }
}
