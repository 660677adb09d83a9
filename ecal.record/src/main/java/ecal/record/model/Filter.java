package ecal.record.model;

import ecal.api.core.Glob;
import java.util.List;

/**
 * Which messages are meant.
 *
 * @param included none stands for all
 * @param from the earliest receive time
 * @param until the latest receive time
 */
public record Filter(List<Glob> included, List<Glob> excluded, long from, long until) {
    public boolean admits(String topic) {
        return (included.isEmpty() || Glob.anyMatches(included, topic)) && !Glob.anyMatches(excluded, topic);
    }

    public boolean admits(long time) {
        return time >= from && time <= until;
    }

    /** What to follow, of which only the admitted topics are wanted. */
    public List<Glob> globs() {
        return included.isEmpty()
                ? List.of(new Glob("*"))
                : included.stream()
                        .filter(glob -> !glob.isName() || admits(glob.text()))
                        .toList();
    }
}
