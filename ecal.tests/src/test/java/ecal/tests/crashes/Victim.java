package ecal.tests.crashes;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.Layer;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import ecal.tests.harness.Signals;
import ecal.tests.harness.Wheel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A peer process that exists to be stopped and killed. Closing kills it, and removes the files that it leaves. */
final class Victim implements AutoCloseable {
    enum Kind {
        JAVA_SUBSCRIBER(true, false),
        JAVA_PUBLISHER(true, true),
        WHEEL_SUBSCRIBER(false, false),
        WHEEL_PUBLISHER(false, true);

        final boolean isJava;
        final boolean publishes;

        Kind(boolean isJava, boolean publishes) {
            this.isJava = isJava;
            this.publishes = publishes;
        }

        List<Route> routes() {
            return Stream.of(Route.values())
                    .filter(route -> isJava || route.layer != Layer.RING)
                    .toList();
        }
    }

    /** Makes a command process 1 of a PID namespace, as in a container. */
    private static final List<String> CONTAINER =
            List.of("unshare", "--user", "--map-root-user", "--pid", "--mount-proc", "--kill-child");

    private final Child child;
    private final boolean contained;

    /** {@code settings} is a directory with the sandbox's ecal.yaml. */
    Victim(Kind kind, Sandbox sandbox, Path settings, String prefix, boolean contained) {
        this.contained = contained;
        List<String> command = new ArrayList<>(contained ? CONTAINER : List.of());
        String role = kind.publishes ? "publisher" : "subscriber";
        if (kind.isJava) {
            child = Jvm.testClass(JavaVictim.class)
                    .in(sandbox)
                    .under(command.toArray(String[]::new))
                    .start(role, prefix);
        } else {
            command.addAll(List.of(Wheel.python().toString(), script("victim.py"), role, prefix));
            ProcessBuilder builder = new ProcessBuilder(command);
            builder.environment().put("ECAL_DATA", settings.toString());
            child = Child.start(kind.name(), builder);
        }
    }

    static String script(String name) {
        return Build.pythonSources().resolve(name).toString();
    }

    static boolean canBeContained() {
        try (Child probe =
                Child.start(Stream.concat(CONTAINER.stream(), Stream.of("true")).toArray(String[]::new))) {
            return probe.awaitExit() == 0;
        }
    }

    /** Waits until it has started, and returns the id by which it knows itself. */
    long awaitProcessId() {
        return Long.parseLong(child.awaitLine(line -> line.startsWith("ready ")).substring("ready ".length()));
    }

    /** For subscribers that are running. */
    Tally tally() {
        return Tally.parse(child.ask("", line -> line.startsWith("tally "), Child.PATIENCE));
    }

    void signal(String signal) {
        assertThat(Signals.send(signal, pid())).as("SIG%s to %s", signal, child).isTrue();
    }

    @Override
    public void close() {
        if (child.isAlive()) {
            // Stopped first, so that it makes no file between the look and its death.
            signal("STOP");
            Leftovers files = Leftovers.of(pid());
            ProcessHandle.of(pid()).ifPresent(ProcessHandle::destroyForcibly);
            child.awaitExit();
            files.remove();
        }
    }

    @Override
    public String toString() {
        return child.toString();
    }

    private long pid() {
        return ProcessHandle.of(child.pid())
                .filter(_ -> contained)
                .flatMap(unshare -> unshare.children().findFirst())
                .map(ProcessHandle::pid)
                .orElse(child.pid());
    }
}
