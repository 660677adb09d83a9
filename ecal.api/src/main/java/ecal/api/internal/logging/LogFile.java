package ecal.api.internal.logging;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.internal.runtime.NodeRuntime;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The file sink. Its file is made for the first entry, under the name and in the place that native eCAL would use. */
final class LogFile {
    private static final int UNIT_NAME_CHARS = 100;

    private final NodeRuntime runtime;
    private @Nullable OutputStream out;
    private boolean closed;

    LogFile(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    /** Unbuffered, because the last lines before a crash matter most. */
    synchronized void append(String line) {
        if (closed) {
            return;
        }
        try {
            if (out == null) {
                out = Files.newOutputStream(
                        directory(runtime.configuration(), System.getenv()).resolve(fileName()),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.APPEND,
                        LinkOption.NOFOLLOW_LINKS);
            }
            out.write((line + System.lineSeparator()).getBytes(StandardCharsets.UTF_8));
        } catch (IOException | InvalidPathException e) {
            report(e);
        }
    }

    synchronized void close() {
        closed = true;
        try {
            if (out != null) {
                out.close();
            }
        } catch (IOException e) {
            report(e);
        }
    }

    /** The first candidate that exists and is writable, or else a new temporary directory. */
    static Path directory(Configuration configuration, Map<String, String> environment) throws IOException {
        String data = environment.getOrDefault("ECAL_DATA", "");
        List<String> candidates = new ArrayList<>(List.of(
                environment.getOrDefault("ECAL_LOG_DIR", ""),
                data.isEmpty() ? "" : data + "/logs",
                data,
                configuration.logging().directory()));
        configuration.file().map(Path::toAbsolutePath).ifPresent(file -> {
            candidates.add(file.resolveSibling("logs").toString());
            candidates.add(String.valueOf(file.getParent()));
        });
        for (String candidate : candidates) {
            Path path = Path.of(candidate);
            if (!candidate.isEmpty() && Files.isDirectory(path) && Files.isWritable(path)) {
                return path;
            }
        }
        return Files.createTempDirectory("ecal-log-");
    }

    private String fileName() {
        String unit = runtime.identity().origin().unitName().replaceAll("[^\\w .-]", "_");
        String time =
                DateTimeFormatter.ofPattern("uuuu-MM-dd-HH-mm-ss").format(LocalDateTime.now(ZoneId.systemDefault()));
        return time + "_" + unit.substring(0, Math.min(unit.length(), UNIT_NAME_CHARS)) + "_" + runtime.processId()
                + ".log";
    }

    private void report(Exception cause) {
        runtime.report(new EcalException(
                "Cannot write the log file: " + cause + "; set ECAL_LOG_DIR to a writable directory with room", cause));
    }
}
