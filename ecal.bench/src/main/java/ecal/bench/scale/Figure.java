package ecal.bench.scale;

import java.util.Locale;

/** A measured value and the most that it may be. */
record Figure(String name, double value, double limit, String unit) {
    boolean isMet() {
        return value <= limit;
    }

    String row() {
        return String.format(
                Locale.ROOT, "%-66s %8.2f %8.1f %-7s %s", name, value, limit, unit, isMet() ? "met" : "MISSED");
    }
}
