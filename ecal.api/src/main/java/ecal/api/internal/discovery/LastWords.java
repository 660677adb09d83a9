package ecal.api.internal.discovery;

import ecal.api.internal.registration.Announcement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Recent unregistrations, for a carrier on which the next send could replace them before a peer has looked. */
final class LastWords {
    private final Deque<Kept> kept = new ArrayDeque<>();
    private final long keepNanos;

    private record Kept(Announcement announcement, long since) {}

    LastWords(Duration keep) {
        keepNanos = keep.toNanos();
    }

    /** Puts the recent unregistrations ahead of the new ones, and remembers those. */
    List<Announcement> addedTo(List<Announcement> due, long now) {
        while (!kept.isEmpty() && now - kept.getFirst().since() > keepNanos) {
            kept.removeFirst();
        }
        List<Announcement> all = new ArrayList<>();
        kept.forEach(earlier -> all.add(earlier.announcement()));
        all.addAll(due);
        due.forEach(next -> kept.add(new Kept(next, now)));
        return all;
    }
}
