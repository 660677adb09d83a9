package ecal.tools.cli;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.FieldPath;
import ecal.tools.payload.Json;
import ecal.tools.payload.PayloadReader;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How payloads are shown. */
public final class Display {
    private static final int REMEMBERED_TYPES = 256;

    @Option(names = "--text", description = "Show payloads as text, whatever their type.")
    boolean text;

    @Option(
            names = "--full",
            description = "Do not shorten arrays on a terminal, nor cut a payload at 10,000 values or 64 KiB.")
    boolean full;

    private final Map<DataType, Function<MemorySegment, Decoded>> readers = new HashMap<>();
    private final Set<String> noted = new TreeSet<>();

    private boolean table;
    private FieldPath path = FieldPath.WHOLE;

    /** Shows only one place of each payload. */
    public void select(FieldPath field) {
        path = field;
    }

    /** Decodes a payload by its announced type, for a line of {@code --json} or else for people. */
    public Decoded decode(DataType type, MemorySegment payload, boolean json) {
        if (readers.size() > REMEMBERED_TYPES) {
            readers.clear();
        }
        try {
            return readers.computeIfAbsent(type, _ -> reader(type, json)).apply(payload);
        } catch (FieldPath.Missing e) {
            throw new Failure(Failure.NOT_FOUND, String.valueOf(e.getMessage()));
        }
    }

    /** Shows payloads as {@code --full} does, and JSON by its values. */
    public void showAsTable() {
        table = true;
        full = true;
    }

    /** Prints the value after a prefix. */
    public void print(String prefix, Decoded decoded) {
        noteFlaws(decoded);
        Terminal.print(prefix + (decoded.value() instanceof String line ? line : Json.write(decoded.value())));
    }

    /** That a payload was cut or undecodable is said once, on stderr. */
    public void noteFlaws(Decoded decoded) {
        if (decoded.truncated() && noted.add("truncated")) {
            Terminal.note("large payloads are cut" + (full ? "" : "; --full shows more"));
        }
        if (decoded.problem() != null && noted.add("problem")) {
            Terminal.note("showing hex: " + decoded.problem());
        }
    }

    /** Prints the payload as JSON, after the fields that say where it came from. */
    public static void printJson(Map<String, @Nullable Object> origin, Decoded decoded) {
        origin.putAll(Json.object(
                "format",
                decoded.format(),
                "value",
                decoded.value(),
                "truncated",
                decoded.truncated(),
                "problem",
                decoded.problem()));
        Terminal.printJson(origin);
    }

    private Function<MemorySegment, Decoded> reader(DataType type, boolean json) {
        PayloadReader reader = full
                ? new PayloadReader(10_000_000, 1 << 28, false, path)
                : new PayloadReader(10_000, 1 << 16, !json && Terminal.isTerminal(1), path);
        if (table && !text && Types.isJson(type)) {
            return reader.jsonReader();
        }
        boolean asText = text || (!json && Types.isJson(type) && path.equals(FieldPath.WHOLE));
        return reader.readerFor(asText ? Codec.string().type() : type);
    }
}
