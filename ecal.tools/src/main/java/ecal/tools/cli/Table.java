package ecal.tools.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows for people, in aligned columns, or for programs, as one JSON object a line. */
public final class Table {
    /** A longer cell pushes the rest of its own row aside, instead of widening all. */
    private static final int MAX_WIDTH = 60;

    private final boolean json;
    private final List<List<String>> rows = new ArrayList<>();

    Table(boolean json, String... headings) {
        this.json = json;
        rows.add(List.of(headings));
    }

    /** Adds a row in both forms. A cell that is a collection is joined by commas. */
    public void add(Object object, Object... cells) {
        if (json) {
            Terminal.printJson(object);
        } else {
            rows.add(Stream.of(cells).map(Table::cell).toList());
        }
    }

    /** Prints the rows, or a note on stderr if there is none. */
    public void print(String whenEmpty) {
        if (json) {
            return;
        }
        if (rows.size() == 1) {
            Terminal.note(whenEmpty);
            return;
        }
        int[] widths = new int[rows.getFirst().size()];
        Arrays.setAll(
                widths,
                i -> rows.stream()
                        .mapToInt(row -> Math.min(row.get(i).length(), MAX_WIDTH))
                        .max()
                        .orElse(0));
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                line.append(row.get(i))
                        .repeat(' ', 2 + Math.max(0, widths[i] - row.get(i).length()));
            }
            Terminal.print(line.toString().stripTrailing());
        }
    }

    private static String cell(Object value) {
        String text = value instanceof Collection<?> many
                ? many.stream().map(String::valueOf).collect(Collectors.joining(","))
                : value.toString();
        return text.isEmpty() ? "-" : Terminal.printable(text);
    }
}
