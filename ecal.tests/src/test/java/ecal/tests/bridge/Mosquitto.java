package ecal.tests.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Installed;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A real broker on a private port of loopback, which remembers nothing when it is killed. */
final class Mosquitto implements AutoCloseable {
    private final Sandbox ports = Sandbox.create();
    private final Path configuration;
    private Child process;

    Mosquitto(Path folder, String... settings) throws IOException {
        configuration = Files.writeString(Files.createTempFile(folder, "mosquitto", ".conf"), """
                user %s
                log_type all
                listener %d 127.0.0.1
                allow_anonymous true
                %s
                """.formatted(
                        System.getProperty("user.name"), port(), String.join("\n", settings)));
        start();
    }

    int port() {
        return ports.logPort();
    }

    String url() {
        return "tcp://127.0.0.1:" + port();
    }

    void start() {
        process = Child.start(Installed.program("mosquitto"), "-c", configuration.toString());
        process.awaitErrorLine(line -> line.endsWith(" running"));
    }

    void kill() {
        process.signal("KILL");
        process.awaitExit();
    }

    void signal(String name) {
        process.signal(name);
    }

    void awaitLog(String part) {
        process.awaitErrorLine(line -> line.contains(part));
    }

    /** Starts mosquitto_pub or mosquitto_sub. */
    Child client(String program, String... arguments) {
        return Child.start(Stream.concat(
                        Stream.of(
                                Installed.program(program),
                                "-V",
                                "5",
                                "-h",
                                "127.0.0.1",
                                "-p",
                                Integer.toString(port())),
                        Stream.of(arguments))
                .toArray(String[]::new));
    }

    void publish(String topic, String payload, String... more) {
        try (Child client = client(
                "mosquitto_pub",
                Stream.concat(Stream.of("-q", "1", "-t", topic, "-m", payload), Stream.of(more))
                        .toArray(String[]::new))) {
            assertThat(client.awaitExit()).as("%s", client).isZero();
        }
    }

    @Override
    public void close() {
        try (ports) {
            process.close();
        }
    }
}
