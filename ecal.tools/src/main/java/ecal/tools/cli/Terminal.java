package ecal.tools.cli;

import ecal.tools.payload.Json;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The only way to stdout and stderr, so that no control character gets there raw. Thread-safe. */
public final class Terminal {
    private static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
    private static final boolean ERR_IS_TERMINAL = isTerminal(2);

    private static boolean showsStatus;

    private Terminal() {}

    /** Writes one line of data to stdout, in UTF-8. Throws a {@link Failure} when nobody reads any more. */
    public static synchronized void print(String line) {
        status("");
        try {
            OUT.write((printable(line) + "\n").getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            // The JDK tells a closed pipe from a full disk only in words, which depend on the locale.
            if (Files.isRegularFile(Path.of("/dev/stdout"))) {
                throw new Failure(Failure.FAILED, "cannot write the output: " + e.getMessage());
            }
            throw Failure.quietEnd();
        }
    }

    /** Writes a tree as one line of JSON to stdout. */
    public static void printJson(Object tree) {
        print(Json.write(tree));
    }

    /** Writes one line to stderr. */
    public static synchronized void note(String line) {
        status("");
        System.err.println("ecal: " + printable(line));
    }

    /** Replaces the line that shows progress, if stderr is a terminal. An empty one removes it. */
    public static synchronized void status(String line) {
        if (ERR_IS_TERMINAL && (showsStatus || !line.isEmpty())) {
            // Without wrapping, a line that is too long cannot scroll.
            System.err.print("\r\033[K\033[?7l" + printable(line) + "\033[?7h");
            System.err.flush();
            showsStatus = !line.isEmpty();
        }
    }

    static boolean isTerminal(int descriptor) {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString()
                    .matches("/dev/(pts/|tty|console).*");
        } catch (IOException _) {
            return false;
        }
    }

    static String printable(String text) {
        return Json.escapeControls(text);
    }
}
