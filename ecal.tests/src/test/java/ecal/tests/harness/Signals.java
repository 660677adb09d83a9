package ecal.tests.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Sends signals to processes that a test has started. */
public final class Signals {
    private Signals() {}

    /**
     * Returns whether the signal was sent. For STOP it also waits for the effect: on a busy machine, threads run on
     * for a while after {@code kill} has returned.
     */
    public static boolean send(String signal, long pid) {
        boolean sent = Child.succeeds("sh", "-c", "kill -s \"$0\" \"$1\"", signal, Long.toString(pid));
        if (sent && signal.equals("STOP")) {
            Nodes.until(() -> {
                try (Stream<Path> threads = Files.list(Path.of("/proc/" + pid + "/task"))) {
                    return threads.allMatch(Signals::isStill);
                }
            });
        }
        return sent;
    }

    private static boolean isStill(Path thread) {
        try {
            String stat = Files.readString(thread.resolve("stat"), ISO_8859_1);
            return "TZX".indexOf(stat.charAt(stat.lastIndexOf(')') + 2)) >= 0;
        } catch (IOException _) {
            // It has ended since the listing.
            return true;
        }
    }
}
