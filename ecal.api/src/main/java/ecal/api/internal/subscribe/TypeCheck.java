package ecal.api.internal.subscribe;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.TypeMismatchException;
import ecal.api.internal.registration.Handshake;
import ecal.api.spi.Daemons;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The decoder's verdict on one announced type, and its reader if it accepts. Thread-safe. */
final class TypeCheck<T> {
    private final Subscription<T> subscription;
    private final EntityId publisher;
    private final DataType type;
    private volatile @Nullable Function<MemorySegment, T> reader;
    private volatile @Nullable String refusal;

    private TypeCheck(Subscription<T> subscription, EntityId publisher, DataType type) {
        this.subscription = subscription;
        this.publisher = publisher;
        this.type = type;
    }

    /** Asks the decoder on a worker, because it is user code. A message that comes sooner asks it itself. */
    static <T> TypeCheck<T> check(Subscription<T> subscription, EntityId publisher, DataType type) {
        TypeCheck<T> typeCheck = new TypeCheck<>(subscription, publisher, type);
        subscription
                .runtime()
                .workers()
                .execute(() -> Daemons.repeat(subscription.runtime(), () -> {
                    typeCheck.decide();
                    return false;
                }));
        return typeCheck;
    }

    EntityId publisher() {
        return publisher;
    }

    DataType type() {
        return type;
    }

    boolean isUndecided() {
        return reader == null && refusal == null;
    }

    boolean isRefused() {
        return refusal != null;
    }

    /** Why the publisher is refused, in words for itself; or null. */
    @Nullable
    String refusal() {
        return refusal;
    }

    /** Returns null if the publisher is refused. */
    @Nullable
    Function<MemorySegment, T> reader() {
        Function<MemorySegment, T> known = reader;
        if (known != null || refusal != null) {
            return known;
        }
        decide();
        return reader;
    }

    /** A reader that shares no state with the one in use. */
    Function<MemorySegment, T> newReader() {
        return subscription
                .decoder()
                .readerFor(type, subscription.runtime().configuration().limits());
    }

    private synchronized void decide() {
        if (!isUndecided()) {
            return;
        }
        String start = "The subscriber of '" + subscription.topic() + "' refuses publisher " + publisher + ": ";
        try {
            reader = Objects.requireNonNull(newReader(), "the decoder returned no reader");
        } catch (TypeMismatchException e) {
            refuse(String.valueOf(e.getMessage()), new TypeMismatchException(start + e.getMessage()));
        } catch (OutOfMemoryError e) {
            // That is no verdict on the type.
            throw e;
        } catch (Throwable failure) {
            refuse("the decoder threw " + failure.getClass().getName(), new EcalException(start + failure, failure));
        }
    }

    private void refuse(String reason, EcalException problem) {
        refusal = reason.substring(0, Math.min(reason.length(), Handshake.MAX_REFUSAL_LENGTH));
        subscription.runtime().report(problem);
    }
}
