package ecal.bench.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A whole run. */
public record Report(String machine, List<Row> rows) {
    private static final Gson JSON =
            new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();

    public static Report read(Path file) throws IOException {
        try {
            Report report = JSON.fromJson(Files.readString(file), Report.class);
            if (report == null || report.machine() == null || report.rows() == null) {
                throw new JsonParseException("it has no machine or no rows");
            }
            return report;
        } catch (JsonParseException e) {
            throw new IOException(file + " is not what --json writes: " + e.getMessage(), e);
        }
    }

    public String json() {
        return JSON.toJson(this) + "\n";
    }

    /** Whether every contestant ran and every target is met. */
    public boolean passes() {
        return rows.stream().allMatch(Row::passes);
    }

    public String summary() {
        Map<Outcome.Verdict, Long> counts = rows.stream()
                .flatMap(row -> row.outcomes().stream())
                .collect(Collectors.groupingBy(Outcome::verdict, Collectors.counting()));
        return "Targets: %d met, %d missed, %d incomplete. %s\n"
                .formatted(
                        counts.getOrDefault(Outcome.Verdict.MET, 0L),
                        counts.getOrDefault(Outcome.Verdict.MISSED, 0L),
                        counts.getOrDefault(Outcome.Verdict.INCOMPLETE, 0L),
                        machine);
    }
}
