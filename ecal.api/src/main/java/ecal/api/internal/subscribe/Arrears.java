package ecal.api.internal.subscribe;

import ecal.api.internal.topic.Backlog;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Finds what waits for a subscriber inside a layer, from the clocks that the publisher announces. They date a message to within a second. Its send time counts only if it agrees, as a program may choose it, and another host's clock may be off. Guarded by the registry lock.
 */
final class Arrears {
    /** Beyond this, the newest mark moves on, which makes later ages coarser. */
    private static final int MOST_MARKS = 256;

    /** The message in hand is a little older than the first that waits. */
    private static final long SLACK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The publisher had sent up to a clock between two times. */
    private record Mark(long clock, long from, long until) {}

    private final List<Mark> marks = new ArrayList<>();

    void note(long clock, long now) {
        long from = now;
        if (!marks.isEmpty() && (marks.getLast().clock() >= clock || marks.size() == MOST_MARKS)) {
            Mark last = marks.removeLast();
            from = last.clock() >= clock ? last.from() : now;
        }
        marks.add(new Mark(clock, from, now));
    }

    /**
     * Returns the messages after the clock that has been {@code reached}.
     *
     * @param queued how many of those before it are still in the queue
     * @param sentAgo the age of the last message that the program got, by its send time
     */
    Backlog behind(long reached, int queued, double sentAgo, long now) {
        long handled = reached - queued;
        while (marks.size() > 1 && marks.get(1).clock() <= handled) {
            marks.removeFirst();
        }
        if (marks.isEmpty() || marks.getLast().clock() <= reached) {
            return Backlog.NONE;
        }
        Mark first = marks.getFirst();
        long least = now - (first.clock() > handled ? first : marks.get(1)).from();
        long most = first.clock() > handled ? least : now - first.until();
        return new Backlog(
                marks.getLast().clock() - reached,
                sentAgo > most + SLACK_NANOS ? least : Math.clamp((long) sentAgo, least, most));
    }
}
