package ecal.tools.recording;

import ecal.tools.cli.Failure;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns trees of values into lines of CSV, with a column for each leaf. All rows are surveyed before any is written. */
final class Csv {
    private static final int MAX_COLUMNS = 16_384;
    /** What a spreadsheet would run. */
    private static final Pattern FORMULA = Pattern.compile("(?s)[=+@-].*");

    private final Set<String> columns = new LinkedHashSet<>();

    Csv(List<String> firstColumns) {
        columns.addAll(firstColumns);
    }

    void survey(Map<String, @Nullable Object> row) {
        flatten("", row, (column, _) -> {
            if (columns.add(column) && columns.size() > MAX_COLUMNS) {
                throw new Failure(
                        Failure.FAILED,
                        "the messages have more than " + MAX_COLUMNS
                                + " values, which is too wide for CSV; use --json");
            }
        });
    }

    String header() {
        return columns.stream().map(Csv::cell).collect(Collectors.joining(","));
    }

    String line(Map<String, @Nullable Object> row) {
        Map<String, String> cells = new HashMap<>();
        flatten("", row, (column, value) -> cells.put(column, cell(value)));
        return columns.stream().map(column -> cells.getOrDefault(column, "")).collect(Collectors.joining(","));
    }

    private static void flatten(String path, @Nullable Object value, BiConsumer<String, Object> leaves) {
        switch (value) {
            case null -> {}
            case Map<?, ?> map ->
                map.forEach((name, part) ->
                        flatten(path.isEmpty() ? String.valueOf(name) : path + "." + name, part, leaves));
            case List<?> list -> {
                for (int i = 0; i < list.size(); i++) {
                    flatten(path + "[" + i + "]", list.get(i), leaves);
                }
            }
            default -> leaves.accept(path, value);
        }
    }

    private static String cell(Object value) {
        if (!(value instanceof String text)) {
            return value.toString();
        }
        String harmless = FORMULA.matcher(text).matches() && !text.matches("[+-][0-9.]+") ? "'" + text : text;
        return harmless.matches("(?s).*[\",;].*") ? '"' + harmless.replace("\"", "\"\"") + '"' : harmless;
    }
}
