package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.spi.Incoming;
import java.util.Arrays;

/** The stream of messages from one publisher, whatever layers carry it. Thread-safe. */
final class Feed<T> {
    private final Subscription<T> subscription;
    private final EntityId publisher;
    private final Account account;
    private final String skipping;
    private final ClockTracker clocks;
    private final Overflow overflow;

    /** Sorted; empty if the subscriber wants every message. */
    private final long[] filterIds;

    private volatile TypeCheck<T> typeCheck;
    private volatile boolean reliable;

    /** A publisher of the first release promises in its registration, and not with each message. */
    private volatile boolean promisesAll;

    /** The number that the {@link Inbox} gave this publisher's latest message. Guarded by its lock. */
    long lastQueued;

    Feed(Subscription<T> subscription, EntityId publisher, DataType type, Account account) {
        this.account = account;
        skipping = "' skipped a message from " + publisher + ": ";
        this.subscription = subscription;
        this.publisher = publisher;
        filterIds = subscription.options().filterIds().stream()
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
        clocks = account.clocks;
        overflow = subscription.options().overflow();
        typeCheck = TypeCheck.check(subscription, publisher, type);
    }

    void follow(TopicRegistration latest) {
        if (!latest.type().equals(typeCheck.type())) {
            typeCheck = TypeCheck.check(subscription, publisher, latest.type());
        }
        followHandshake(latest.handshake());
    }

    void followHandshake(Handshake handshake) {
        reliable = handshake.reliable();
        promisesAll = reliable && handshake.firstRelease();
        Pairing pairing = handshake.with(subscription.id());
        if (pairing != null && pairing.since() != Pairing.PENDING && !typeCheck.isRefused()) {
            clocks.expectAfter(pairing.since());
        }
    }

    EntityId publisher() {
        return publisher;
    }

    ClockTracker clocks() {
        return clocks;
    }

    TypeCheck<T> typeCheck() {
        return typeCheck;
    }

    /** Whether the subscriber does not want a message. Its clock is noted then, so that it leaves no gap. */
    boolean filtersOut(Incoming message) {
        if (filterIds.length == 0 || Arrays.binarySearch(filterIds, message.filterId()) >= 0) {
            return false;
        }
        clocks.admit(message.clock());
        return true;
    }

    boolean isReliable() {
        return reliable;
    }

    /** What to do with a message of this publisher that finds the queue full. */
    Overflow overflow(boolean promised) {
        if (overflow != Overflow.AUTOMATIC) {
            return overflow;
        }

        return promised || promisesAll ? Overflow.BLOCK : Overflow.DROP_OLDEST;
    }

    /** The middle of a report, made in advance because a full heap may be what it is about. */
    String skipping() {
        return skipping;
    }

    Account account() {
        return account;
    }
}
