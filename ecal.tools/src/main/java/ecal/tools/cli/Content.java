package ecal.tools.cli;

import ecal.api.core.DataType;
import ecal.tools.payload.Types;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a command is to send: its argument, or a file. */
public final class Content {
    private static final int MAX_FILE_BYTES = 1 << 28;

    @Option(names = "--file", paramLabel = "FILE", description = "Send the bytes of this file as they are; - is stdin.")
    @Nullable
    Path file;

    /** Reads the file or checks that there is text, so that a mistake shows before any waiting. */
    public Function<DataType, byte[]> load(@Nullable String text) {
        if (file != null && text == null) {
            byte[] bytes = read(file);
            return _ -> bytes;
        }
        if (file != null || text == null) {
            throw new Failure(Failure.USAGE, "give what to send either as an argument or with --file");
        }
        return type -> {
            try {
                return Types.encode(type, text);
            } catch (IllegalArgumentException e) {
                throw new Failure(Failure.USAGE, "cannot send that as " + type + ": " + e.getMessage());
            }
        };
    }

    private static byte[] read(Path file) {
        try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw new Failure(Failure.USAGE, file + " is larger than the limit of 256 MiB");
            }
            return bytes;
        } catch (IOException e) {
            throw new Failure(Failure.USAGE, "cannot read " + file + ": " + (Files.exists(file) ? e : "no such file"));
        }
    }
}
