package ecal.net.datagram;

import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Tells the loss of a message now and then from a size that never gets through. Not thread-safe. */
final class Starvation {
    private static final int FAILURES_IN_A_ROW = 3;
    private static final int MOST_SENDERS = 256;

    private final BiConsumer<InetSocketAddress, Integer> onStarved;
    private final LinkedHashMap<InetSocketAddress, Fate> senders = new LinkedHashMap<>();

    /** Of one sender's largest messages. */
    private static final class Fate {
        int length;
        int failures;
        boolean everCompleted;
        long lastCompleted;
    }

    Starvation(BiConsumer<InetSocketAddress, Integer> onStarved) {
        this.onStarved = onStarved;
    }

    void completed(InetSocketAddress sender, int length, long now) {
        Fate fate = fateOf(sender, length);
        if (fate != null) {
            fate.failures = 0;
            fate.everCompleted = true;
            fate.lastCompleted = now;
        }
    }

    /** A message is given up long after its last part came, and others may have arrived whole since. */
    void failed(InetSocketAddress sender, int length, long lastSeen) {
        Fate fate = fateOf(sender, length);
        if (fate != null
                && !(fate.everCompleted && fate.lastCompleted - lastSeen > 0)
                && ++fate.failures == FAILURES_IN_A_ROW) {
            onStarved.accept(sender, length);
        }
    }

    /** Returns null for a message that is too small to say anything about the sender's largest. */
    private @Nullable Fate fateOf(InetSocketAddress sender, int length) {
        Fate fate = senders.get(sender);
        if (fate == null || length / 2 > fate.length) {
            fate = new Fate();
            fate.length = length;
            senders.put(sender, fate);
            if (senders.size() > MOST_SENDERS) {
                senders.pollFirstEntry();
            }
        }
        return length > 0 && length >= fate.length / 2 ? fate : null;
    }
}
