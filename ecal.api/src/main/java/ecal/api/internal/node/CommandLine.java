package ecal.api.internal.node;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command that started this process, quoted as native eCAL does. eCAL Sys finds its tasks by it. */
final class CommandLine {
    /** An image's launcher gives its own path here, and starts the JVM with the program's arguments after the module. */
    private static final String LAUNCHER = "ecal-launcher";
    /** Within what receivers accept, even at three bytes a character. */
    private static final int MAX_CHARS = 1 << 19;

    private CommandLine() {}

    static String ofThisProcess() {
        List<String> words = words();
        String launcher = System.getProperty(LAUNCHER);
        int marker = words.indexOf("-D" + LAUNCHER + "=" + launcher);
        if (marker >= 0 && words.size() > marker + 2 && words.get(marker + 1).equals("--module")) {
            words = Stream.concat(Stream.of(launcher), words.stream().skip(marker + 3L))
                    .toList();
        }
        String whole = words.stream().map(CommandLine::quote).collect(Collectors.joining(" "));
        return whole.substring(0, Math.min(whole.length(), MAX_CHARS));
    }

    private static String quote(String word) {
        String escaped = word.replace("\\", "\\\\").replace("\"", "\\\"").replace("'", "\\'");
        return word.isEmpty() || word.contains(" ") ? '"' + escaped + '"' : escaped;
    }

    /** The JDK's own view drops empty arguments, resolves the first, and ends after one page. */
    private static List<String> words() {
        try {
            String all = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), StandardCharsets.UTF_8);
            List<String> words = List.of(all.split("\0", -1));
            return words.subList(0, words.size() - 1);
        } catch (IOException _) {
            ProcessHandle.Info info = ProcessHandle.current().info();
            return Stream.concat(
                            info.command().stream(), info.arguments().stream().flatMap(Arrays::stream))
                    .toList();
        }
    }
}
