package ecal.bench.report;

import java.util.List;

/**
 * Draws a panel of bars for each row that compares contestants, each on a scale of its own from zero. There is no
 * background, and the colours are mid-tones that show on light and dark pages.
 */
public final class Chart {
    private static final int COLUMNS = 2;
    private static final int PANEL_WIDTH = 500;
    private static final int LABEL_WIDTH = 170;
    private static final int LONGEST_BAR = 240;
    private static final int LINE = 18;
    private static final String OURS = "#2f81f7";
    private static final String OTHERS = "#8b949e";
    private static final String TEXT = "#737d88";

    private final StringBuilder shapes = new StringBuilder();

    private Chart() {}

    public static String svg(Report report) {
        Chart chart = new Chart();
        List<Row> rows =
                report.rows().stream().filter(row -> measured(row).size() > 1).toList();
        chart.text(0, LINE, "", "Medians. Shorter is better, except for throughput. Each panel has its own scale.");
        int top = 3 * LINE;
        for (int first = 0; first < rows.size(); first += COLUMNS) {
            int bottom = top;
            for (int i = first; i < Math.min(first + COLUMNS, rows.size()); i++) {
                bottom = Math.max(bottom, chart.panel(rows.get(i), (i - first) * PANEL_WIDTH, top));
            }
            top = bottom + 2 * LINE;
        }
        return """
                <svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="-8 0 %1$s %2$s" role="img" \
                font-family="system-ui, sans-serif" font-size="12" fill="%3$s">
                <title>eCAL for Java beside its peers. %4$s</title>
                %5$s</svg>
                """.formatted(COLUMNS * PANEL_WIDTH, top - LINE, TEXT, escape(report.machine()), chart.shapes);
    }

    private static Metric metric(Row row) {
        return row.outcomes().getFirst().target().metric();
    }

    private static List<Series> measured(Row row) {
        return row.series().stream()
                .filter(series -> series.median(metric(row)).isPresent())
                .toList();
    }

    /** Returns the baseline of the panel's last line. */
    private int panel(Row row, int left, int top) {
        Metric metric = metric(row);
        List<Series> measured = measured(row);
        double largest = measured.stream()
                .mapToDouble(series -> series.median(metric).orElseThrow())
                .max()
                .orElseThrow();
        text(left, top, " font-weight=\"600\" font-size=\"13\"", row.heading());
        int y = top;
        for (Series series : measured) {
            y += LINE;
            double value = series.median(metric).orElseThrow();
            long length = Math.max(1, Math.round(LONGEST_BAR * value / largest));
            String colour = series.equals(row.series().getFirst()) ? OURS : OTHERS;
            text(left, y, "", series.contestant());
            shapes.append("<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"12\" rx=\"2\" fill=\"%s\"/>\n"
                    .formatted(left + LABEL_WIDTH, y - 10, length, colour));
            text(left + LABEL_WIDTH + length + 6, y, "", metric.format(value));
        }
        return y;
    }

    private void text(long x, long y, String attributes, String content) {
        shapes.append("<text x=\"%s\" y=\"%s\"%s>%s</text>\n".formatted(x, y, attributes, escape(content)));
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
