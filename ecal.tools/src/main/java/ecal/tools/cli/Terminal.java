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

    private Terminal() {}

    /** Writes one line of data to stdout, in UTF-8. Throws a {@link Failure} when nobody reads any more. */
    public static synchronized void print(String line) {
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
    public static void note(String line) {
        System.err.println("ecal: " + printable(line));
    }

    static String printable(String text) {
        return Json.escapeControls(text);
    }
}
