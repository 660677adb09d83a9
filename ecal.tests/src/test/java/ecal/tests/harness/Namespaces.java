package ecal.tests.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A set of unnamed namespaces. All that holds them is a process that ends with its input, so they go even when this JVM
 * is killed.
 */
final class Namespaces implements AutoCloseable {
    /** Anyone but root gets the rights from a user namespace. */
    private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

    private static final String SHELL_START = "set -e; PATH=$PATH:/usr/sbin:/sbin; ";

    private final Child holder;

    private Namespaces(List<String> launcher, String setUp) {
        holder = shell(launcher, "ip link set lo up; " + setUp + "; echo ready; exec cat");
        try {
            holder.awaitLine("ready"::equals);
        } catch (AssertionError e) {
            holder.close();
            throw e;
        }
    }

    /** Makes network, mount and host name namespaces, and runs a script in them. */
    static Namespaces create(String setUp) {
        return new Namespaces(IS_ROOT ? unshare() : unshare("--user", "--map-root-user"), setUp);
    }

    /** Like {@link #create}, but starting with the mounts of these namespaces. */
    Namespaces derive(String setUp) {
        return new Namespaces(
                Stream.concat(enter().stream(), unshare().stream()).toList(), setUp);
    }

    long pid() {
        return holder.pid();
    }

    /** The start of a command line that runs the rest of it in here. */
    List<String> enter() {
        List<String> command = new ArrayList<>(List.of("nsenter", "--target=" + pid(), "--net", "--mount", "--uts"));
        if (!IS_ROOT) {
            command.addAll(List.of("--user", "--preserve-credentials"));
        }
        return command;
    }

    /** Runs a script that must succeed, and returns its output. */
    List<String> run(String script) {
        if (!holder.isAlive()) {
            throw new IllegalStateException("The namespaces have gone: " + holder);
        }
        try (Child child = shell(enter(), script)) {
            if (child.awaitExit() != 0) {
                throw new AssertionError("This failed: " + child);
            }
            return child.lines();
        }
    }

    @Override
    public void close() {
        holder.closeInput();
        holder.awaitExit();
    }

    private static List<String> unshare(String... more) {
        return Stream.concat(Stream.of("unshare", "--net", "--mount", "--uts"), Stream.of(more))
                .toList();
    }

    private static Child shell(List<String> launcher, String script) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of("sh", "-c", SHELL_START + script));
        return Child.start(script, new ProcessBuilder(command));
    }
}
