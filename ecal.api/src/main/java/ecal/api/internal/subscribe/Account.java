package ecal.api.internal.subscribe;

import java.util.concurrent.atomic.AtomicLong;

/** How far a subscriber has come with one publisher, and what it has lost. It outlasts their connections. Thread-safe. */
final class Account {
    final ClockTracker clocks;
    private final AtomicLong total;
    private final AtomicLong drops = new AtomicLong();
    private final AtomicLong unreportedDrops = new AtomicLong();

    Account(Subscription<?> subscription) {
        total = subscription.drops();
        clocks = new ClockTracker(subscription.options().dropOutOfOrder(), this::countDrops);
    }

    /** The count is negative when a message that seemed lost arrives after all. */
    void countDrops(long count) {
        total.addAndGet(count);
        drops.addAndGet(count);
        unreportedDrops.addAndGet(count);
    }

    long drops() {
        return drops.get();
    }

    long takeUnreportedDrops() {
        return Math.max(0, unreportedDrops.getAndUpdate(count -> Math.min(count, 0)));
    }
}
