package ecal.bench.suite;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Private ports, names and files for the processes of one contestant. Closing ends them and removes what they left. */
final class Sandbox implements AutoCloseable {
    private static final Path SHARED_MEMORY = Path.of("/dev/shm");
    private static final List<String> PORT_KEYS =
            List.of("registration.local.udp.port", "transport_layer.udp.port", "logging.provider.udp_config.port");
    private static final Set<Sandbox> OPEN = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(Sandbox::close)));
    }

    final Path directory;
    private final Set<Path> earlierFiles = Set.copyOf(list(SHARED_MEMORY));
    private final Set<Path> mappedFiles = new HashSet<>();
    private final List<Child> children = new ArrayList<>();

    Sandbox() throws IOException {
        directory = Files.createTempDirectory(SHARED_MEMORY, "bench");
        OPEN.add(this);
    }

    /** Unique on this machine. Files that start with it and a hyphen are removed too. */
    String name() {
        return directory.getFileName().toString();
    }

    /** Writes the ecal.yaml that Java and native workers read, with ports that nobody uses. */
    void configure(Map<String, String> settings) throws IOException {
        Map<String, String> all = new TreeMap<>(settings);
        // Native eCAL empties this list if a publisher section leaves it out.
        all.put("publisher.priority_local", "[shm, udp, tcp]");
        all.put("logging.provider.console.enable", "false");
        for (String key : PORT_KEYS) {
            all.put(key, String.valueOf(freePort()));
        }
        StringBuilder yaml = new StringBuilder("communication_mode: local");
        Set<List<String>> written = new HashSet<>();
        all.forEach((key, value) -> {
            List<String> path = List.of(key.split("\\."));
            for (int depth = 0; depth < path.size(); depth++) {
                if (written.add(path.subList(0, depth + 1))) {
                    yaml.append('\n')
                            .repeat("  ", depth)
                            .append(path.get(depth))
                            .append(':');
                }
            }
            yaml.append(' ').append(value);
        });
        Files.writeString(directory.resolve("ecal.yaml"), yaml + "\n");
    }

    /** For UDP and TCP alike. */
    static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                DatagramSocket _ = new DatagramSocket(probe.getLocalPort(), InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    /** Writes tls.pem, a key with a certificate that is its own authority. */
    void makeCertificate() throws IOException, InterruptedException {
        String file = directory.resolve("tls.pem").toString();
        Child.run(
                Child.PATIENCE,
                List.of(
                        "sh",
                        "-c",
                        "openssl req -x509 -newkey ed25519 -nodes -subj /CN=bench -keyout \"$0\" -out \"$0\" 2>/dev/null",
                        file));
    }

    synchronized Child start(String name, List<String> command) throws IOException {
        if (!OPEN.contains(this)) {
            throw new IOException("the benchmark is ending");
        }
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("ECAL_DATA", directory.toString());
        children.add(new Child(name, builder));
        return children.getLast();
    }

    /** Native eCAL's files have random names, so they are known only by who maps them. */
    synchronized void noteFiles() {
        children.forEach(child -> mappedFiles.addAll(child.sharedFiles()));
    }

    /** Ends the processes, the last one started first, so that a driver outlives its clients. */
    @Override
    public synchronized void close() {
        if (!OPEN.contains(this)) {
            return;
        }
        try {
            noteFiles();
            children.reversed().forEach(Child::close);
            for (Path file : list(SHARED_MEMORY)) {
                boolean ours = mappedFiles.contains(file) || file.toString().startsWith(directory + "-");
                if (ours && !earlierFiles.contains(file)) {
                    remove(file);
                }
            }
            remove(directory);
        } catch (IOException e) {
            System.err.println("bench: cannot remove a file of " + name() + ": " + e);
        } finally {
            OPEN.remove(this);
        }
    }

    static void remove(Path path) throws IOException {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            for (Path entry : list(path)) {
                remove(entry);
            }
        }
        Files.deleteIfExists(path);
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        }
    }
}
