package ecal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
        assertThatThrownBy(() -> load("")).hasMessageContaining("broker: tcp://HOST:PORT");
        assertThat(bare.in("a").values.checkedBroker()).hasToString("tcp://[::1]:1");
    }
}
