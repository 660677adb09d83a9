package ecal.api.internal.subscribe;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.Waiting;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** The types of one publisher, by the numbers that its messages bear. A native one has only its latest. Thread-safe. */
final class PublisherTypes<T> {
    private static final int REMEMBERED = 4 * Handshake.MAX_EARLIER_TYPES;

    /** Whether the publisher has counted us as connected, so that a message of a refused type is a loss. */
    volatile boolean owed;

    private final NodeSubscriber<T> subscriber;
    private final EntityId publisher;
    private final boolean numbered;
    private final LinkedHashMap<Integer, TypeCheck<T>> known = new LinkedHashMap<>();
    private volatile TypeCheck<T> current;
    private int highest = -1;
    private long awaitedSince;
    private boolean awaited;
    private boolean ended;

    PublisherTypes(NodeSubscriber<T> subscriber, TopicRegistration first) {
        this.subscriber = subscriber;
        publisher = first.id();
        numbered = first.origin().isJava();
        current = learn(first.handshake().type(), first.type());
        current.decideSoon();
    }

    /** The one that the publisher announces. */
    TypeCheck<T> current() {
        return current;
    }

    synchronized void follow(TopicRegistration latest) {
        latest.handshake().earlierTypes().forEach(this::learn);
        TypeCheck<T> announced = learn(latest.handshake().type(), latest.type());
        if (!announced.equals(current)) {
            current = announced;
            announced.decideSoon();
        }
    }

    /** No further registration will come. */
    synchronized void end() {
        ended = true;
    }

    /** Returns null while the message is ahead of the registration that announces its type. */
    @Nullable
    TypeCheck<T> of(int number) {
        TypeCheck<T> usual = current;
        return !numbered || usual.number == number ? usual : find(number);
    }

    private synchronized @Nullable TypeCheck<T> find(int number) {
        TypeCheck<T> found = known.get(number);
        if (found != null) {
            return found;
        }
        if (number > highest && !ended) {
            awaitedSince = awaited ? awaitedSince : System.nanoTime();
            awaited = true;
            if (System.nanoTime() - awaitedSince
                    < Waiting.nanos(
                            subscriber.runtime.configuration().registration().timeout())) {
                return null;
            }
        }
        TypeCheck<T> unknown = new TypeCheck<>(subscriber, publisher, number, null);
        remember(unknown);
        return unknown;
    }

    private TypeCheck<T> learn(int number, DataType type) {
        TypeCheck<T> check = known.get(number);
        if (check == null || !check.isFor(type)) {
            check = new TypeCheck<>(subscriber, publisher, number, type);
            remember(check);
            awaited = false;
            highest = Math.max(highest, number);
        }
        return check;
    }

    private void remember(TypeCheck<T> check) {
        known.putLast(check.number, check);
        if (known.size() > REMEMBERED) {
            known.pollFirstEntry();
        }
    }
}
