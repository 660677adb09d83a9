package ecal.tools.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Single key presses, if stdin is a terminal and the command runs in its foreground. Closing restores the terminal. */
public final class Keyboard implements AutoCloseable {
    /** No key was pressed. */
    public static final char NONE = 0;

    public static final char LEFT = '\u2190';
    public static final char RIGHT = '\u2192';

    private static final int ESCAPE = 27;

    private final Optional<String> earlierModes = Terminal.isTerminal(0) ? stty("-g") : Optional.empty();

    public Keyboard() {
        earlierModes.ifPresent(_ -> stty("-icanon", "-echo", "min", "1"));
    }

    public boolean isPresent() {
        return earlierModes.isPresent();
    }

    /** Does not wait. */
    public char poll() {
        int key = next();
        if (key != ESCAPE) {
            return (char) key;
        }
        return switch (next() == NONE ? NONE : next()) {
            case 'C' -> RIGHT;
            case 'D' -> LEFT;
            default -> NONE;
        };
    }

    @Override
    public void close() {
        earlierModes.ifPresent(Keyboard::stty);
    }

    private int next() {
        try {
            return isPresent() && System.in.available() > 0 && isInForeground()
                    ? Math.max(NONE, System.in.read())
                    : NONE;
        } catch (IOException _) {
            return NONE;
        }
    }

    /** A background job that touches the terminal is stopped. */
    private static boolean isInForeground() throws IOException {
        String stat = Files.readString(Path.of("/proc/self/stat"), StandardCharsets.ISO_8859_1);
        String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", 7);
        String processGroup = afterName[2];
        String terminalsGroup = afterName[5];
        return processGroup.equals(terminalsGroup);
    }

    private static Optional<String> stty(String... arguments) {
        try {
            if (!isInForeground()) {
                return Optional.empty();
            }
            Process stty = new ProcessBuilder(Stream.concat(Stream.of("stty"), Stream.of(arguments))
                            .toList())
                    .redirectInput(ProcessBuilder.Redirect.INHERIT)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String output = new String(stty.getInputStream().readAllBytes(), StandardCharsets.US_ASCII).strip();
            return stty.onExit().join().exitValue() == 0 ? Optional.of(output) : Optional.empty();
        } catch (IOException _) {
            return Optional.empty();
        }
    }
}
