package ecal.tests.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.api.monitoring.Monitoring;
import ecal.mqtt.BridgeOptions;
import ecal.mqtt.MqttBridge;
import ecal.tests.harness.Child;
import ecal.tests.harness.Installed;
import ecal.tests.harness.Nodes;
import ecal.tests.tools.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** TLS, client certificates and passwords, with a broker that demands all three. */
class LoginTest {
    private static final String PASSWORD = "correct-horse";

    @TempDir
    static Path folder;

    private static Mosquitto broker;

    @AutoClose
    private final Nodes nodes = new Nodes();

    @BeforeAll
    static void startBroker() throws IOException {
        String script = """
                cd "$1"; key='-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes'
                for name in ca stranger; do "$2" req -x509 $key -subj /CN=$name -keyout $name.key -out $name.pem; done
                for name in broker client; do
                  "$2" req -x509 $key -subj /CN=$name -CA ca.pem -CAkey ca.key -keyout $name.key -out $name.pem \\
                    -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1
                done
                echo "$4" > right; echo wrong-horse > wrong; "$3" -b -c users rover "$4"
                """;
        try (Child setUp = Child.start(
                "sh",
                "-ec",
                script,
                "sh",
                folder.toString(),
                Installed.program("openssl"),
                Installed.program("mosquitto_passwd"),
                PASSWORD)) {
            assertThat(setUp.awaitExit()).as("%s", setUp).isZero();
        }
        broker = new Mosquitto(
                folder,
                "allow_anonymous false",
                "require_certificate true",
                "password_file " + folder.resolve("users"),
                "cafile " + folder.resolve("ca.pem"),
                "certfile " + folder.resolve("broker.pem"),
                "keyfile " + folder.resolve("broker.key"));
    }

    @AfterAll
    static void stopBroker() {
        if (broker != null) {
            broker.close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, ca.pem, client.pem, client.key, wrong, does not accept the user and password",
        "127.0.0.1, stranger.pem, client.pem, client.key, right, its certificate is not accepted",
        "localhost, ca.pem, client.pem, client.key, right, No name matching localhost",
        "127.0.0.1, ca.pem, stranger.pem, stranger.key, right, client certificate",
        "127.0.0.1, ca.pem, client.pem, stranger.key, right, not the key of",
        "127.0.0.1, ca.pem, client.pem, client.pem, right, no unencrypted key",
        "127.0.0.1, right, client.pem, client.key, right, is not a certificate",
        "127.0.0.1, absent, client.pem, client.key, right, no such file"
    })
    void whatIsWrongIsRefusedAtTheStart(
            String host, String authority, String certificate, String key, String password, String reason) {
        BridgeOptions options = BridgeOptions.defaults()
                .broker("ssl://" + host + ":" + broker.port())
                .out("t")
                .user("rover")
                .passwordFile(folder.resolve(password))
                .trust(folder.resolve(authority))
                .identity(folder.resolve(certificate), folder.resolve(key));
        Ecal ecal = nodes.start("bridge");

        assertThatThrownBy(() -> MqttBridge.start(ecal, options))
                .isInstanceOf(EcalException.class)
                .hasMessageContaining(reason)
                .hasMessageNotContaining("horse");
        Nodes.until(() -> ecal.monitoring().snapshot().subscribers().isEmpty());
    }

    @Test
    void theCommandLogsInWithoutShowingThePassword() throws IOException {
        Path file = Files.writeString(
                folder.resolve("bridge.yaml"),
                "{broker: 'ssl://127.0.0.1:" + broker.port()
                        + "', out: t, user: rover, ca: ca.pem, cert: client.pem, key: client.key}");
        Ecal ecal = nodes.start("sensor");
        Monitoring monitoring = ecal.monitoring();
        try (Child bridge = Commands.start(
                Commands.jvm(nodes.sandbox()).environment("SECRET", PASSWORD),
                "bridge mqtt --password-env SECRET --file " + file)) {
            Nodes.connected(ecal.publisher("t", Codec.string()), 1).send("hello");
            broker.awaitLog("'ecal/" + ecal.hostName() + "/topic/t'");

            assertThat(monitoring.snapshot().processes())
                    .hasSize(2)
                    .noneMatch(process ->
                            new String(process.registration().orElse(new byte[0]), UTF_8).contains(PASSWORD));
            assertThat(bridge.toString()).doesNotContain(PASSWORD);
        }
        assertThat(Commands.run(nodes.sandbox(), 2, "bridge mqtt --password " + PASSWORD)
                        .toString())
                .contains("--password-file")
                .doesNotContain(PASSWORD);
    }
}
