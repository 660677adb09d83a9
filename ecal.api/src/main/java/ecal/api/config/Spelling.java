package ecal.api.config;

import ecal.api.internal.configfile.Findings;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the key that was probably meant. */
final class Spelling {
    private static final int COMPARED_CHARS = 200;

    private Spelling() {}

    /** The unknown name in quotes, and the nearest of the known ones. */
    static String withNearest(String name, Stream<String> known) {
        String typed =
                name.substring(0, Math.min(name.length(), COMPARED_CHARS)).toLowerCase(Locale.ROOT);
        // The last part counts extra, so that a key in the wrong section finds its place.
        String nearest = known.map(key -> new Match(key, distance(typed, key) + 3 * distance(last(typed), last(key))))
                .min(Comparator.comparingInt(Match::distance))
                .orElseThrow()
                .key();
        return Findings.quoted(name) + "; the nearest known key is '" + nearest + "'";
    }

    private static String last(String key) {
        return key.substring(key.lastIndexOf('.') + 1);
    }

    /** Levenshtein's distance. */
    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 0; i < a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    private record Match(String key, int distance) {}
}
