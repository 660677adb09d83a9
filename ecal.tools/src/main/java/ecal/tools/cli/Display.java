package ecal.tools.cli;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import ecal.tools.payload.PayloadReader;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How payloads are shown. */
public final class Display {
    @Option(names = "--text", description = "Show payloads as text, whatever their type.")
    boolean text;

    @Option(names = "--full", description = "Do not cut a payload at 10,000 values or 64 KiB.")
    boolean full;

    private final Set<String> noted = new TreeSet<>();

    /** The reader for one announced type. */
    public Function<MemorySegment, Decoded> reader(DataType type) {
        PayloadReader reader = full ? new PayloadReader(10_000_000, 1 << 28) : new PayloadReader(10_000, 1 << 16);
        return reader.readerFor(text ? Codec.string().type() : type);
    }

    /** Prints the value alone. That it was cut or undecodable is said once, on stderr. */
    public void print(Decoded decoded) {
        if (decoded.truncated() && noted.add("truncated")) {
            Terminal.note("large payloads are cut; --full shows more");
        }
        if (decoded.problem() != null && noted.add("problem")) {
            Terminal.note("showing hex: " + decoded.problem());
        }
        Terminal.print(decoded.value() instanceof String line ? line : Json.write(decoded.value()));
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
}
