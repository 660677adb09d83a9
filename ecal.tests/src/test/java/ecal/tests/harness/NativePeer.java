package ecal.tests.harness;

import static org.awaitility.Awaitility.await;

import ecal.api.core.LogLevel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/**
 * Native eCAL in a Python process, driven by commands. Thread-safe, and a call that waits does not delay others. One peer
 * can serve a whole test class. A new command is an entry in a COMMANDS table of the Python package native_peer and a
 * method here that {@linkplain #call calls} it.
 */
public final class NativePeer implements AutoCloseable {
    private final Child process;
    private final AtomicInteger numbers = new AtomicInteger();

    private NativePeer(Child process) {
        this.process = process;
    }

    /** Starts a peer with the unit name "native peer". */
    public static NativePeer start(Sandbox sandbox) {
        return start(sandbox, "native peer");
    }

    /** Starts a peer, optionally through another command such as {@code nsenter}, and waits until it is initialised. */
    public static NativePeer start(Sandbox sandbox, String unitName, String... wrapper) {
        List<String> command = new ArrayList<>(List.of(wrapper));
        command.addAll(List.of(Wheel.python().toString(), "-B", "-m", "native_peer", unitName));
        try {
            Path directory = Files.createTempDirectory("native-peer");
            Path yaml = sandbox.writeYaml(directory);
            try {
                ProcessBuilder builder = new ProcessBuilder(command);
                builder.environment().put("PYTHONPATH", Build.pythonSources().toString());
                builder.environment().put("ECAL_DATA", directory.toString());
                return new NativePeer(Child.start(unitName, builder)).confirmedIn(sandbox);
            } finally {
                Files.delete(yaml);
                Files.delete(directory);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public long pid() {
        return process.pid();
    }

    /** The process, for signals and for what eCAL printed, which is all on stderr. */
    public Child process() {
        return process;
    }

    public NativePublisher publisher(String topic, NativeOptions options) {
        return new NativePublisher(this, topic, options);
    }

    public NativeSubscriber subscriber(String topic, NativeOptions options) {
        return new NativeSubscriber(this, topic, options);
    }

    public NativeMonitoring monitoring() {
        return NativeMonitoring.of(call("monitoring", Fields.NONE));
    }

    /** eCAL's protobuf message Monitoring, which has figures that the wheel's objects lack. */
    public byte[] serializedMonitoring() {
        return call("serialized_monitoring", Fields.NONE).getFirst().bytes("content");
    }

    /** The first snapshot that meets the condition. */
    public NativeMonitoring awaitMonitoring(Predicate<NativeMonitoring> condition) {
        return await().atMost(Child.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .until(this::monitoring, condition);
    }

    /** Sets the process state: UNKNOWN, HEALTHY, WARNING, CRITICAL or FAILED, at a level from 1 to 5. */
    public void setState(String severity, int level, String info) {
        call(
                "set_state",
                Fields.NONE.with("severity", severity).with("level", level).with("info", info));
    }

    /** Writes to eCAL's log. */
    public void log(LogLevel level, String message) {
        call("log", Fields.NONE.with("level", level).with("message", message));
    }

    /** Takes the entries received since the last call; needs {@code logging.receiver.enable}. */
    public List<NativeLogEntry> takeLog() {
        return call("take_log", Fields.NONE).stream().map(NativeLogEntry::of).toList();
    }

    /** Sets the shutdown event of a process on this host. */
    public void requestShutdown(long pid) {
        call("request_shutdown", Fields.NONE.with("pid", pid));
    }

    /** Waits until somebody has asked this peer to shut down. The peer keeps running. */
    public void awaitShutdownRequest() {
        if (!call("await_shutdown_request", Fields.NONE.within(Child.PATIENCE))
                .getFirst()
                .flag("requested")) {
            throw new AssertionError("No shutdown request reached " + process);
        }
    }

    /** Closes the peer's entities and finalises eCAL. Fails if a peer that was still running hangs or crashes. */
    @Override
    public void close() {
        boolean running = process.isAlive();
        process.close();
        if (running && process.awaitExit() != 0) {
            throw new AssertionError("Unclean exit of " + process);
        }
    }

    int nextNumber() {
        return numbers.incrementAndGet();
    }

    List<Fields> call(String command, Fields request) {
        String tag = nextNumber() + " ";
        String line = tag + command + " " + request.encode();
        String[] reply = process.ask(line, answer -> answer.startsWith(tag), Child.PATIENCE.plus(request.timeout()))
                .split(" ", 3);
        List<Fields> rows = Arrays.stream(reply[2].split("\t"))
                .filter(row -> !row.isEmpty())
                .map(Fields::parse)
                .toList();
        if (!reply[1].equals("ok")) {
            throw new AssertionError(
                    command + " failed in the native peer:\n" + rows.getFirst().text("trace"));
        }
        return rows;
    }

    private NativePeer confirmedIn(Sandbox sandbox) {
        try {
            String port = call("describe", Fields.NONE).getFirst().text("registration_port");
            if (!port.equals(sandbox.settings().get("registration.local.udp.port"))) {
                throw new AssertionError("eCAL discarded the settings " + sandbox.settings() + " in " + process);
            }
            return this;
        } catch (RuntimeException | AssertionError e) {
            process.close();
            throw e;
        }
    }
}
