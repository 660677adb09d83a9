package ecal.bench.struct;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * Sets each benchmark beside its hand-written twin, whose name has {@code ByHand} in place of the last word. The
 * fastest iteration counts, since other work on the machine can only add time.
 */
final class Comparison {
    private static final double MAX_RATIO = 1.1;
    /** JMH itself allocates a few kilobytes in each iteration. */
    private static final double MAX_BYTES = 0.5;

    private final Map<String, Score> fastest = new TreeMap<>();

    private record Score(double nanos, double bytes) {}

    void add(String benchmark, double nanos, double bytes) {
        fastest.merge(benchmark, new Score(nanos, bytes), (a, b) -> a.nanos() <= b.nanos() ? a : b);
    }

    String table() {
        StringBuilder table = new StringBuilder(
                "benchmark                      by hand (ns)  generated (ns)   ratio  bytes/op  within 10%, 0 bytes\n");
        fastest.forEach((name, generated) -> {
            Score byHand = fastest.get(name.replaceFirst("[A-Z][a-z]+$", "ByHand"));
            if (byHand != null) {
                table.append(row(name, byHand, generated));
            }
        });
        return table.toString();
    }

    private static String row(String name, Score byHand, Score generated) {
        double ratio = generated.nanos() / byHand.nanos();
        return String.format(
                Locale.ROOT,
                "%-30s %12.2f %15.2f %7.2f %9.2f  %s\n",
                name,
                byHand.nanos(),
                generated.nanos(),
                ratio,
                generated.bytes(),
                ratio <= MAX_RATIO && generated.bytes() < MAX_BYTES ? "yes" : "no");
    }
}
