package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** The stream of messages from one publisher, whatever layers carry it. Thread-safe. */
final class Feed<T> {
    private final Subscription<T> subscription;
    private final EntityId publisher;
    private final ClockTracker clocks;
    private final AtomicLong unreportedDrops = new AtomicLong();
    private final AtomicLong drops = new AtomicLong();

    /** Sorted; empty if the subscriber wants every message. */
    private final long[] filterIds;

    private volatile Binding<T> binding;
    private volatile boolean reliable;

    /** The number that the {@link Inbox} gave this publisher's latest message. Guarded by its lock. */
    long lastQueued;

    Feed(Subscription<T> subscription, EntityId publisher, DataType type) {
        this.subscription = subscription;
        this.publisher = publisher;
        filterIds = subscription.options().filterIds().stream()
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
        clocks = new ClockTracker(subscription.options().dropOutOfOrder(), this::countDrops);
        binding = Binding.check(subscription, publisher, type);
    }

    void follow(TopicRegistration latest) {
        if (!latest.type().equals(binding.type())) {
            binding = Binding.check(subscription, publisher, latest.type());
        }
        followHandshake(latest.handshake());
    }

    void followHandshake(Handshake handshake) {
        reliable = handshake.reliable();
        Pairing pairing = handshake.with(subscription.id());
        if (pairing != null && pairing.since() != Pairing.PENDING && !binding.isRefused()) {
            clocks.expectAfter(pairing.since());
        }
    }

    EntityId publisher() {
        return publisher;
    }

    ClockTracker clocks() {
        return clocks;
    }

    Binding<T> binding() {
        return binding;
    }

    /** Whether the subscriber does not want a message. Its clock is noted then, so that it leaves no gap. */
    boolean filtersOut(long clock, long filterId) {
        if (filterIds.length == 0 || Arrays.binarySearch(filterIds, filterId) >= 0) {
            return false;
        }
        clocks.admit(clock);
        return true;
    }

    /** What to do with a message of this publisher that finds the queue full. */
    Overflow overflow() {
        Overflow chosen = subscription.options().overflow();
        if (chosen != Overflow.AUTOMATIC) {
            return chosen;
        }
        return reliable ? Overflow.BLOCK : Overflow.DROP_OLDEST;
    }

    /** The count is negative when a message that seemed lost arrives after all. */
    void countDrops(long count) {
        subscription.drops().addAndGet(count);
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
