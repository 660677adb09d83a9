package ecal.api.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class WrongFilesTest extends WithFiles {
    static Stream<Arguments> mistakes() {
        StringBuilder bomb = new StringBuilder("k0: &k0 {a: 1}\n");
        for (int i = 1; i < 25; i++) {
            bomb.append("k%d: &k%1$d {a: *k%d, b: *k%2$d, c: *k%2$d}\n".formatted(i, i - 1));
        }
        return Stream.of(
                argumentSet("duplicate", "time:\n  rt: a\n  rt: b", ":3: 'time.rt' is already on line 2"),
                argumentSet("duplicate section", "time:\n  rt: a\ntime:\n", ":3: 'time' is already on line 1"),
                argumentSet("tab", "time:\n\trt: a", ":2: is indented with a tab"),
                argumentSet("indentation", "time:\n    rt: a\n  replay: b", ":3: 'replay: b' is not valid YAML"),
                argumentSet("open quote", "time:\n  rt: 'a\n\njava:", "starts on line 2"),
                argumentSet("no space", "registration:\n  loopback:false", ":1: registration must be a section"),
                argumentSet("no value", "registration:\n  loopback:", ":2: registration.loopback must be true or"),
                argumentSet("list for text", "time: {rt: [a]}", ":1: time.rt must be text, but is a list"),
                argumentSet("section for text", "time: {rt: {a: b}}", ":1: time.rt must be text, but is a section"),
                argumentSet("leading zero", "java: {shutdown_grace_ms: 010}", "remove the leading zero"),
                argumentSet("no mapping", "- a", ":1: expected 'key: value'"),
                argumentSet("two documents", "time:\n---\njava:", ":3: a second YAML document"),
                argumentSet("unknown alias", "time: *gone", ":1: 'time: *gone' is not valid YAML"),
                argumentSet("alias bomb", bomb.toString(), "more than 10000 entries"),
                argumentSet("alias cycle", "a: &a {b: *a}", "more than 32 levels deep"),
                argumentSet("deep nesting", "[".repeat(100_000), "more than 32 levels deep"),
                argumentSet("long value", "a: " + "b".repeat(500_000), "longer than 4096 characters"),
                argumentSet("oversized", "#".repeat((1 << 20) + 1), "larger than 1 MiB"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeIsNamed(String content, String expected) {
        Path file = write("ecal.yaml", content);

        assertThat(refusal(file)).contains(file.toString(), expected);
    }

    @Test
    void allErrorsComeAtOnce() {
        Path file = write("ecal.yaml", "communication_mode: cloud\ntransport_layer:\n  udp:\n    port: 70000\n");

        assertThat(refusal(file).lines().map(String::strip))
                .containsExactly(
                        "Cannot load the eCAL configuration:",
                        file + ":1: communication_mode must be one of local, network, but is 'cloud'",
                        file + ":4: transport_layer.udp.port must be a whole number from 1 to 65535, but is '70000'");
    }

    @Test
    void invalidBytesInAValueAreAnError() {
        assertThat(refusal(write("ecal.yaml", "time:\n  replay: Büro".getBytes(ISO_8859_1))))
                .contains(":2: 'time.replay' has invalid bytes", "UTF-8");
        assertThat(refusal(write("ecal.ini", "[network]\nhost_group_name = Büro".getBytes(ISO_8859_1))))
                .contains(":2: 'network.host_group_name' has invalid bytes");
    }

    @Test
    void anUnknownKeyWarnsWithTheNearestKnownOne() {
        assertThat(yaml("registration:\n  loopbak: no\npublsher: {a: 1}\nzero_copy_mode: on\ntime.rt: a")
                        .warnings())
                .satisfiesExactlyInAnyOrder(
                        line -> assertThat(line).contains(":2: ", "'registration.loopbak'", "'registration.loopback'"),
                        line -> assertThat(line).contains(":3: ", "'publisher'"),
                        line -> assertThat(line).contains(":4: ", "'publisher.layer.shm.zero_copy_mode'"),
                        line -> assertThat(line).contains(":5: 'time.rt' is ignored"));
        assertThatThrownBy(() -> Configuration.defaults().set("registration.loopbak", "no"))
                .hasMessageContaining("'registration.loopback'");
    }

    @Test
    void spellingsThatNativeEcalMisreadsWarn() {
        Configuration loaded = yaml("""
                communication_mode: Network
                registration: {loopback: 0}
                publisher: {priority_local: [TCP]}
                subscriber: {drop_out_of_order_messages: False}
                java: {publisher: {ring: 0, reliability: RELIABLE}}
                """);

        assertThat(loaded.mode()).isEqualTo(CommunicationMode.NETWORK);
        assertThat(loaded.warnings())
                .satisfiesExactly(
                        mode -> assertThat(mode).contains(":1: ", "'Network'", "lower case"),
                        flag -> assertThat(flag).contains(":2: ", "'0'", "discard the file"),
                        list -> assertThat(list).contains(":3: ", "'[TCP]'", "lower case"));
    }

    @Test
    void aNativeTimePluginWarns() {
        assertThat(yaml("time: {rt: ecaltime-other}").warnings())
                .singleElement()
                .asString()
                .contains(":1: ", "ecaltime-other", "system clock");
    }

    @Test
    void controlCharactersAreEscaped() {
        Configuration loaded = yaml("\"\\e[2J\": 1\ntime: {replay: \"a\\e\\u202eb\"}");

        assertThat(loaded.warnings().getFirst()).contains("'\\u001b[2J'");
        assertThat(loaded.dump()).contains("time.replay = a\\u001b\\u202eb");
        assertThat(refusal(write("ecal.yaml", "communication_mode: \"a\\e\\nb\"")))
                .endsWith("'a\\u001b\\u000ab'");
    }

    @Test
    void whatIsNoFileIsNamed() throws IOException {
        Path missing = folder.resolve("missing");

        assertThat(refusal(missing)).contains(missing + ": does not exist");
        assertThat(refusal(folder)).contains("it is a directory");
        assertThat(refusal(Files.createSymbolicLink(folder.resolve("link"), missing)))
                .contains("link to a missing");
    }

    @Test
    void anUnreadableFileIsNamed() {
        Path file = write("ecal.yaml", "");
        file.toFile().setReadable(false, false);
        assumeFalse(Files.isReadable(file), "this user can read every file");

        assertThat(refusal(file)).contains(file + ": cannot be read: permission denied");
    }

    @Test
    void aDamagedFileLoadsOrIsRefusedInPrintableWords() {
        byte[] clean = "time: &t {rt: \"a\\x41\"}\njava:\n  limits: *t\n  b: !!str |\n    c\n".getBytes(ISO_8859_1);
        byte[] noise = "\0\t\n\033 !\"#%&'*,-:<>?[\\]{|}Uu\377".getBytes(ISO_8859_1);
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            byte[] damaged = clean.clone();
            random.ints(3, 0, clean.length).forEach(i -> damaged[i] = noise[random.nextInt(noise.length)]);
            String result;
            try {
                result = Configuration.load(write("ecal.yaml", damaged))
                        .warnings()
                        .toString();
            } catch (EcalException e) {
                result = e.getMessage();
            }
            assertThat(result).doesNotContainPattern("[\\p{Cc}&&[^\\n]]");
        }
    }
}
