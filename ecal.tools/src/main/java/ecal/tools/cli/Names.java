package ecal.tools.cli;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Suggests what a mistyped name may have meant. */
public final class Names {
    private static final Pattern WORD = Pattern.compile("\\p{Lu}?[\\p{Ll}\\p{N}]+|[\\p{L}\\p{N}]");
    private static final int COMPARED = 100;
    private static final int SHORTEST_WITH_SLIP = 4;

    private Names() {}

    /** A sentence that says that there is no such thing, with the three nearest names. */
    public static String missing(String kind, String name, Stream<String> known) {
        String nearest = known.distinct()
                .map(other -> Map.entry(other, edits(start(name), start(other))))
                .sorted(Map.Entry.comparingByValue())
                .limit(3)
                .map(entry -> "'" + entry.getKey() + "'")
                .collect(Collectors.joining(", "));
        return "found no " + kind + " '" + name + "'"
                + (nearest.isEmpty() ? ", nor any other; 'ecal doctor' may say why" : "; nearest: " + nearest);
    }

    /** Whether two names differ only in case, separators and one slip. {@code camera1} is no slip for {@code camera2}, nor {@code imu_x} for {@code imu_y}. */
    public static boolean areAlike(String one, String other) {
        List<String> a = words(one);
        List<String> b = words(other);
        boolean sameLetters = String.join("", a).equals(String.join("", b));
        if (sameLetters || a.size() != b.size()) {
            return sameLetters;
        }
        int[] differing = IntStream.range(0, a.size())
                .filter(i -> !a.get(i).equals(b.get(i)))
                .toArray();
        return differing.length == 1 && isSlip(a.get(differing[0]), b.get(differing[0]));
    }

    private static boolean isSlip(String a, String b) {
        int shorter = Math.min(a.length(), b.length());
        int from = 0;
        while (from < shorter && a.charAt(from) == b.charAt(from)) {
            from++;
        }
        int tail = 0;
        while (tail < shorter - from && a.charAt(a.length() - 1 - tail) == b.charAt(b.length() - 1 - tail)) {
            tail++;
        }
        String inA = a.substring(from, a.length() - tail);
        String inB = b.substring(from, b.length() - tail);
        boolean swapped =
                inA.length() == 2 && new StringBuilder(inA).reverse().toString().equals(inB);
        return (Math.max(inA.length(), inB.length()) == 1 || swapped)
                && shorter >= SHORTEST_WITH_SLIP
                && (inA + inB).chars().noneMatch(Character::isDigit);
    }

    private static List<String> words(String name) {
        return WORD.matcher(name)
                .results()
                .map(word -> word.group().toLowerCase(Locale.ROOT))
                .toList();
    }

    private static String start(String name) {
        return name.substring(0, Math.min(name.length(), COMPARED)).toLowerCase(Locale.ROOT);
    }

    /** Insertions and deletions, by way of the longest common subsequence. */
    private static int edits(String typed, String known) {
        int[][] common = new int[typed.length() + 1][known.length() + 1];
        for (int t = 0; t < typed.length(); t++) {
            for (int k = 0; k < known.length(); k++) {
                common[t + 1][k + 1] = typed.charAt(t) == known.charAt(k)
                        ? common[t][k] + 1
                        : Math.max(common[t][k + 1], common[t + 1][k]);
            }
        }
        return typed.length() + known.length() - 2 * common[typed.length()][known.length()];
    }
}
