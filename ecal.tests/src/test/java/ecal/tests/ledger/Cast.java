package ecal.tests.ledger;

import ecal.tests.harness.Authority;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.Network;
import ecal.tests.harness.Sandbox;
import ecal.tests.harness.Wheel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The processes of the ledger, on hosts of a network of their own. */
final class Cast implements AutoCloseable {
    static final Duration EXPIRY = Duration.ofSeconds(2);

    final Audit audit = new Audit();
    final Host alpha;
    final Host beta;

    private final Network network = Network.create();
    private Sandbox sandbox = Sandbox.create()
            .withRefresh(Duration.ofMillis(400))
            .with("registration.registration_timeout", EXPIRY.toMillis());
    private final Map<Role, Child> processes = new EnumMap<>(Role.class);
    private final Map<Role, Long> streams = new EnumMap<>(Role.class);
    private final List<String> complaints = new ArrayList<>();
    private final Path directory;
    private final long seed;
    private long lastStream;

    Cast(Path directory, long seed) {
        this.directory = directory;
        this.seed = seed;
        alpha = network.host("alpha");
        beta = network.host("beta");
        if (Topology.CHOSEN == Topology.MULTICAST) {
            sandbox = sandbox.with("communication_mode", "network");
            sandbox.writeYaml(directory);
            Stream.of(alpha, beta).forEach(Host::plugIn);
        } else {
            sandbox.writeYaml(directory);
            meetThrough(network.host("gamma"));
        }
        sandbox = sandbox.with("test.network", Topology.CHOSEN);
        alpha.run("mount -o remount,size=256m /dev/shm");
    }

    Map<Role, Long> streams() {
        return streams;
    }

    Child process(Role role) {
        return processes.get(role);
    }

    void start(Role role) throws IOException {
        long stream = ++lastStream;
        if (role == Role.RECORDER) {
            startRecorder(directory.resolve(stream + ".mcap"));
            return;
        }
        Path ledger = Files.createFile(directory.resolve(role + "-" + stream));
        audit.follow(ledger);
        streams.put(role, stream);
        processes.put(
                role,
                role == Role.NATIVE
                        ? startNative(stream, ledger)
                        : (role == Role.REMOTE ? beta : alpha)
                                .jvm(sandbox, LedgerNode.class)
                                .option("-Xmx48m")
                                // The queues of a hundred endpoints may all fill at once.
                                .option("-XX:MaxDirectMemorySize=512m")
                                .start(role.name(), "" + stream, "" + (seed + stream), ledger.toString()));
    }

    void kill(Role role) {
        Child victim = processes.remove(role);
        ProcessHandle.of(victim.pid()).ifPresent(ProcessHandle::destroyForcibly);
        victim.awaitExit();
        if (role == Role.RECORDER) {
            audit.tapes.end(true);
        } else {
            audit.endReaders(streams.get(role), role);
        }
        complaints.addAll(complaintsOf(role, victim));
    }

    /** Ends it as a script would, at a time when it has had no processor for a while. */
    void stopRecorder(Duration starved) {
        Child recorder = processes.remove(Role.RECORDER);
        recorder.signal("STOP");
        Fault.last(starved);
        recorder.signal("TERM");
        recorder.signal("CONT");
        recorder.awaitExit();
        audit.tapes.end(false);
        complaints.addAll(complaintsOf(Role.RECORDER, recorder));
    }

    String ask(Role role, String command) {
        return process(role)
                .ask(command, line -> line.startsWith("done "), Child.PATIENCE)
                .substring("done ".length());
    }

    /** Failures of the library itself, as opposed to what it reports about the faults. */
    List<String> complaints() {
        List<String> all = new ArrayList<>(complaints);
        processes.forEach((role, process) -> all.addAll(complaintsOf(role, process)));
        return all;
    }

    @Override
    public String toString() {
        return processes.values().stream()
                .flatMap(process -> process.toString().lines())
                .filter(line -> !line.matches(".*(done |cannot promise).*"))
                .collect(Collectors.joining("\n"));
    }

    @Override
    public void close() {
        try (network;
                Sandbox _ = sandbox) {
            List.copyOf(processes.keySet()).forEach(this::kill);
        }
    }

    private static List<String> complaintsOf(Role role, Child process) {
        return role == Role.NATIVE
                ? List.of()
                : Stream.concat(process.lines().stream(), process.errorLines().stream())
                        .filter(
                                line -> line.matches(
                                        ".*(Exception in thread|carries on|keeps failing|Cannot handle|java\\.lang\\.\\w+Exception).*"))
                        .filter(line -> !line.contains("OutOfMemoryError"))
                        .map(line -> role + ": " + line)
                        .toList();
    }

    private void meetThrough(Host gamma) {
        Stream.of(alpha, beta, gamma).forEach(Host::plugInWithoutMulticast);
        if (Topology.CHOSEN == Topology.TLS) {
            Authority authority = Authority.in(directory.resolve("authority"));
            authority.issue("node", 30);
            sandbox = authority.secure(sandbox, "node");
        }
        gamma.java(sandbox.with("java.port", 7400));
        sandbox = sandbox.with("java.peers", "gamma:7400");
    }

    private void startRecorder(Path file) {
        audit.tapes.begin(file);
        processes.put(
                Role.RECORDER,
                alpha.jvm(sandbox, LedgerRecorder.class).option("-Xmx48m").start(file.toString()));
    }

    private Child startNative(long stream, Path ledger) {
        List<String> command = new ArrayList<>(List.of(alpha.wrapper()));
        command.addAll(List.of(
                Wheel.python().toString(),
                Build.pythonSources().resolve("ledger.py").toString(),
                "" + stream,
                ledger.toString()));
        for (Lane lane : Lane.ALL) {
            if (lane.from() == Role.NATIVE || lane.to() == Role.NATIVE) {
                command.add((lane.from() == Role.NATIVE ? "send:" : "receive:") + lane.number() + ":" + lane.layer());
            }
        }
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("ECAL_DATA", directory.toString());
        return Child.start("native ledger", builder);
    }
}
