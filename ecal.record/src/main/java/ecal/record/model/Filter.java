package ecal.record.model;

import java.util.Arrays;
import java.util.List;

/**
 * Which messages are meant. A pattern is a topic's name, or a glob with {@code *} and {@code ?}.
 *
 * @param included none stands for all
 * @param from the earliest receive time
 * @param until the latest receive time
 */
public record Filter(List<String> included, List<String> excluded, long from, long until) {
    public boolean admits(String topic) {
        return (included.isEmpty() || included.stream().anyMatch(pattern -> matches(pattern, topic)))
                && excluded.stream().noneMatch(pattern -> matches(pattern, topic));
    }

    public boolean admits(long time) {
        return time >= from && time <= until;
    }

    /** The admitted topics that are known without discovery. */
    public List<String> names() {
        return included.stream()
                .filter(pattern -> !pattern.contains("*") && !pattern.contains("?") && admits(pattern))
                .toList();
    }

    /** Goes back to the last star only, so that no name takes long, unlike with a regular expression. */
    private static boolean matches(String pattern, String topic) {
        int[] glob = pattern.codePoints().toArray();
        int[] name = topic.codePoints().toArray();
        int place = 0;
        int afterStar = -1;
        int starEnd = 0;
        for (int next = 0; next < name.length; ) {
            if (place < glob.length && glob[place] == '*') {
                afterStar = ++place;
                starEnd = next;
            } else if (place < glob.length && (glob[place] == '?' || glob[place] == name[next])) {
                place++;
                next++;
            } else if (afterStar >= 0) {
                place = afterStar;
                next = ++starEnd;
            } else {
                return false;
            }
        }
        return Arrays.stream(glob, place, glob.length).allMatch(symbol -> symbol == '*');
    }
}
