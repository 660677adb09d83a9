package ecal.tests.harness;

import ecal.api.config.Configuration;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An eCAL system of its own: private ports, a private registration domain and unique topic names. Immutable. Copies made
 * by {@link #with} are the same system with other settings, and closing one closes all.
 */
public final class Sandbox implements AutoCloseable {
    private static final AtomicInteger SERIAL = new AtomicInteger();
    private static final Path SHARED_MEMORY = Path.of("/dev/shm");

    private final PortBlock ports;
    private final String domain;
    private final Map<String, String> settings;

    private Sandbox(PortBlock ports, String domain, Map<String, String> settings) {
        this.ports = ports;
        this.domain = domain;
        this.settings = Collections.unmodifiableMap(settings);
    }

    public static Sandbox create() {
        Sandbox bare = new Sandbox(PortBlock.claim(), unique("sandbox"), Map.of());
        return bare.with("java.warm_up", false)
                .with("registration.local.udp.port", bare.registrationPort())
                .with("registration.network.udp.port", bare.registrationPort())
                .with("registration.local.shm.domain", bare.domain)
                .with("logging.provider.udp_config.port", bare.logPort())
                .with("logging.receiver.udp_config.port", bare.logPort())
                .with("transport_layer.udp.port", bare.payloadPort());
    }

    /** A copy with one more setting. A list, as a {@code List} or as text, reads {@code [shm, udp]}. */
    public Sandbox with(String key, Object value) {
        Map<String, String> more = new TreeMap<>(settings);
        more.put(key, value.toString());
        return new Sandbox(ports, domain, more);
    }

    /** A copy with another registration period. Native eCAL needs two periods to connect. */
    public Sandbox withRefresh(Duration period) {
        return with("registration.registration_refresh", period.toMillis());
    }

    /** The settings by their dotted ecal.yaml keys. */
    public Map<String, String> settings() {
        return settings;
    }

    /** The settings for a node in this JVM. */
    public Configuration configuration() {
        Configuration configuration = Configuration.defaults();
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            configuration = configuration.set(setting.getKey(), setting.getValue());
        }
        return configuration;
    }

    /** A topic name that starts with the prefix and is new on every call. */
    public String topic(String prefix) {
        return unique(prefix);
    }

    public int registrationPort() {
        return ports.first();
    }

    public int logPort() {
        return ports.first() + 1;
    }

    public int payloadPort() {
        return ports.first() + 2;
    }

    /** The name of the queue file for registration over shared memory. */
    public String domain() {
        return domain;
    }

    /** Writes the settings to ecal.yaml in a directory and returns that file. */
    public Path writeYaml(Path directory) {
        try {
            return Files.writeString(directory.resolve("ecal.yaml"), EcalYaml.of(settings));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Frees the ports and removes the domain's files, which no eCAL process does. */
    @Override
    public void close() {
        try (ports) {
            if (Files.isDirectory(SHARED_MEMORY)) {
                removeDomainFiles();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void removeDomainFiles() throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(SHARED_MEMORY, domain + "{,_*}")) {
            for (Path file : files) {
                Files.deleteIfExists(file);
            }
        }
    }

    private static String unique(String prefix) {
        return prefix + "_" + ProcessHandle.current().pid() + "_" + SERIAL.incrementAndGet();
    }
}
