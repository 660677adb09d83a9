package ecal.api.internal.subscribe;

import com.google.protobuf.MessageLite;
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

/** The decoder's verdict on one type of a publisher, and its reader if it accepts. Thread-safe. */
final class TypeCheck<T> {
    final EntityId publisher;
    final int number;
    private final NodeSubscriber<T> subscriber;

    /** Null if messages bear a number that no registration has explained. */
    private final @Nullable DataType type;

    private volatile @Nullable Function<MemorySegment, T> reader;
    private volatile @Nullable String refusal;

    TypeCheck(NodeSubscriber<T> subscriber, EntityId publisher, int number, @Nullable DataType type) {
        this.subscriber = subscriber;
        this.publisher = publisher;
        this.number = number;
        this.type = type;
    }

    /** Asks the decoder on a worker, because it is user code. A message that comes sooner asks it itself. */
    void decideSoon() {
        subscriber.runtime.runWhileConnecting(() -> Daemons.repeat(subscriber.runtime, () -> {
            decide();
            return false;
        }));
    }

    DataType type() {
        return Objects.requireNonNullElse(type, DataType.NONE);
    }

    boolean isFor(DataType announced) {
        return announced.equals(type);
    }

    boolean isUndecided() {
        return reader == null && refusal == null;
    }

    boolean isRefused() {
        return refusal != null;
    }

    /** Why the type is refused, in words for the publisher; or null. */
    @Nullable
    String refusal() {
        return refusal;
    }

    /** Returns null if the type is refused. */
    @Nullable
    Function<MemorySegment, T> reader() {
        if (isUndecided()) {
            decide();
        }
        return reader;
    }

    /** A reader that shares no state with the one in use. */
    Function<MemorySegment, T> newReader() {
        return Objects.requireNonNull(
                subscriber.decoder.readerFor(
                        type(), subscriber.runtime.configuration().limits()),
                "the decoder returned no reader");
    }

    /** Decodes a value for the program to keep. A reader may reuse its result, so it goes with any value that can change. */
    T readToKeep(MemorySegment payload) {
        T value = Objects.requireNonNull(reader()).apply(payload);
        if (!(value instanceof String || value instanceof MessageLite || payload.equals(value))) {
            reader = newReader();
        }
        return value;
    }

    private synchronized void decide() {
        if (!isUndecided()) {
            return;
        }
        String start = "The " + subscriber + " refuses publisher " + publisher + ": ";
        try {
            if (type == null) {
                throw new TypeMismatchException(
                        "some messages have a type whose announcement has not arrived, and count as drops; change the type less often");
            }
            reader = newReader();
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
        subscriber.runtime.report(problem);
    }
}
