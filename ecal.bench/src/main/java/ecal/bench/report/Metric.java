package ecal.bench.report;

import java.util.Locale;

/** What a round yields. */
public enum Metric {
    MEDIAN("median", "µs"),
    P99("p99", "µs"),
    CPU("CPU per message", "µs"),
    LOAD("subscriber's CPU", "% of a core"),
    LOST("lost", "%"),
    RATE("throughput", "M/s"),
    SLOW_RATE("throughput", "k/s"),
    DISK("stored", "MB/s"),
    TIME("time per message", "µs"),
    HEAP("live heap", "MB"),
    ALLOCATION("message path", "B"),
    PROCESS_ALLOCATION("all threads", "B");

    final String label;
    private final String unit;

    Metric(String label, String unit) {
        this.label = label;
        this.unit = unit;
    }

    boolean higherIsBetter() {
        return this == RATE || this == SLOW_RATE || this == DISK;
    }

    String format(double value) {
        return number(value) + " " + unit;
    }

    /** Three significant digits, or a whole number. */
    static String number(double value) {
        int decimals = value >= 100 || value == 0 ? 0 : value >= 10 ? 1 : value >= 1 ? 2 : 3;
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }
}
