package ecal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
    @TempDir
    Path folder;

    private BridgeOptions.Values load(String yaml) throws IOException {
        return BridgeOptions.load(Files.writeString(folder.resolve("bridge.yaml"), yaml)).values;
    }

    @Test
    void aFileSetsEverything() throws IOException {
        Files.writeString(folder.resolve("secret"), "pass word \r\n");
        BridgeOptions.Values values = load("""
                broker: ssl://the_hub
                site: 007
                from: office
                prefix_names: true
                out: [pose, "camera/*"]
                in:
                  - goal
                service_out: reset
                service_in: []
                qos: {"*": 2, "camera/*": 0}
                max_rate: 0.5
                call_timeout: {reset: 1.5}
                buffer_bytes: 1000
                max_message_bytes: 100
                user: rover
                password_file: secret
                ca: ca.pem
                cert: me.pem
                key: me.key
                """);

        assertThat(values.checkedBroker()).isEqualTo(new Broker("the_hub", 8883, true));
        assertThat(List.of(
                        values.site,
                        values.sources,
                        values.out,
                        values.in,
                        values.servicesOut,
                        values.bufferBytes,
                        values.messageBytes,
                        values.user,
                        values.password))
                .hasToString("[007, [office], [pose, camera/*], [goal], [reset], 1000, 100, rover, pass word ]");
        assertThat(List.of(values.qos("pose"), values.qos("camera/left"))).containsExactly(2, 0);
        assertThat(values.timeout("reset")).hasMillis(1500);
        assertThat(values.localName(new Address("office", Address.Kind.TOPIC, "goal")))
                .isEqualTo("office/goal");
        assertThat(List.of(values.authorities, values.certificate, values.key))
                .allMatch(file -> file.getParent().equals(folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-32"})
    void itIsSavedAndSpeltAsEcalYamlMayBe(String encoding) throws IOException {
        String yaml =
                "site:\u00a0rover\r\nprefix_names:\tYes\r\nbuffer_bytes: '0x10'\r\nout: &both pose, goal\r\nin: *both\r\nfrom:\r\n";

        BridgeOptions.Values values =
                BridgeOptions.load(Files.write(folder.resolve("b.yaml"), yaml.getBytes(encoding))).values;

        assertThat(List.of(values.site, values.prefixNames, values.bufferBytes, values.sources))
                .containsExactly("rover", true, 16L, List.of());
        assertThat(values.out).isEqualTo(values.in).map(Glob::text).containsExactly("pose", "goal");
    }

    /** The first release had a reader of its own, and these are the forms that {@code ecal.yaml} treats otherwise. */
    @Test
    void whatTheFirstReleaseAcceptedKeepsItsMeaning() throws IOException {
        List<String> many = IntStream.range(0, 2000).mapToObj(i -> "topic" + i).toList();
        String longName = "n".repeat(5000);
        BridgeOptions.Values values = load("""
                site: !!str " a b "
                from: "null"
                out: %s
                in: ["a,b", "[c]", %s]
                service_out: "d, e"
                qos: {a.b: 02, "%s": 0.0}
                call_timeout: 1e1
                buffer_bytes: 010
                max_message_bytes: +5
                """.formatted(many, longName, longName.substring(0, 300)));

        assertThat(values.out).map(Glob::text).isEqualTo(many);
        assertThat(values.in).map(Glob::text).containsExactly("a,b", "[c]", longName);
        assertThat(values.servicesOut).map(Glob::text).containsExactly("d, e");
        assertThat(List.of(
                        values.site,
                        values.sources,
                        values.qos("a.b"),
                        values.qos("n".repeat(300)),
                        values.bufferBytes,
                        values.messageBytes))
                .containsExactly(" a b ", List.of("null"), 2, 0, 10L, 5L);
        assertThat(values.timeout("any")).hasSeconds(10);
        assertThat(values.doubts()).hasSize(2);
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void itMayComeThroughAPipe() throws IOException, InterruptedException {
        Path pipe = folder.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        Thread.ofPlatform().daemon().start(new FutureTask<>(() -> Files.writeString(pipe, "site: rover")));

        assertThat(BridgeOptions.load(pipe).values.site).isEqualTo("rover");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            password: hunter2           | password_file or password_env
            password_env: hunter2       | is not set
            broker: tcp://me:hunter2@h  | must not hold a user or password
            broker: h:1883              | tcp://HOST:PORT
            user: "hunter2              | not YAML
            out: *hunter2               | needs quotes
            out: [[a]]                  | one value belongs here
            outt: a                     | no key 'outt'
            site: b                     | given twice
            qos: 3                      | 0, 1 or 2
            qos: 1e999999999            | plain number
            max_rate: 0                 | at least
            user: null                  | one value belongs here
            prefix_names: hunter2       | true or false
            user: a\0hunter2            | control characters
            cert: a                     | go together
            """)
    void aMistakeNamesItsLineAndNeverThePassword(String line, String reason) {
        assertThatThrownBy(() -> load("site: a\n" + line))
                .isInstanceOf(EcalException.class)
                .hasMessageContainingAll("bridge.yaml:2: ", reason)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    @Test
    void optionsThatCannotWorkAreRefused() {
        BridgeOptions bare = BridgeOptions.defaults().broker("tcp://[::1]:1");
        assertThatThrownBy(bare.values::checkedBroker).hasMessageContaining("Nothing would cross");
        assertThatThrownBy(bare.in("a").trust(folder).values::checkedBroker).hasMessageContaining("ssl://");
        assertThatThrownBy(() -> load("").checkedBroker()).hasMessageContaining("address of a broker");
        assertThat(bare.in("a").values.checkedBroker()).hasToString("tcp://[::1]:1");
    }
}
