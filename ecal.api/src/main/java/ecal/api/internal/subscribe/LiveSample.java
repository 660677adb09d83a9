package ecal.api.internal.subscribe;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Incoming;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The one sample object of a subscriber, which describes each message for the time of its callback. */
final class LiveSample<T> implements Sample<T> {
    private @Nullable TypeCheck<T> typeCheck;
    private Layer layer = Layer.IN_PROCESS;
    private @Nullable T value;
    private Incoming message = new Incoming();
    private boolean valid;

    // Storing a reference costs a collector barrier, so those that rarely change are compared first.
    @SuppressWarnings("ReferenceEquality")
    void begin(TypeCheck<T> newTypeCheck, Layer newLayer, Incoming newMessage) {
        if (typeCheck != newTypeCheck || layer != newLayer || message != newMessage) {
            typeCheck = newTypeCheck;
            layer = newLayer;
            message = newMessage;
        }
    }

    void show(T newValue) {
        value = newValue;
        valid = true;
    }

    void end() {
        valid = false;
        value = null;
    }

    @Override
    @SuppressWarnings("NullAway") // It is what the decoder returned.
    public T value() {
        checkValid();
        return value;
    }

    @Override
    public MemorySegment payload() {
        checkValid();
        return message.payload();
    }

    @Override
    public EntityId publisher() {
        return typeCheck().publisher();
    }

    @Override
    public DataType type() {
        return typeCheck().type();
    }

    @Override
    public long timeMicros() {
        checkValid();
        return message.timeMicros();
    }

    @Override
    public long clock() {
        checkValid();
        return message.clock();
    }

    @Override
    public long filterId() {
        checkValid();
        return message.filterId();
    }

    @Override
    public Layer layer() {
        checkValid();
        return layer;
    }

    @Override
    public Sample<T> copy() {
        MemorySegment kept = new ReceiveBuffer().copyOf(payload());
        return new KeptSample<>(
                typeCheck().newReader().apply(kept),
                kept,
                publisher(),
                type(),
                timeMicros(),
                clock(),
                filterId(),
                layer);
    }

    @Override
    public String toString() {
        return valid ? "sample " + clock() + ": " + value : "expired sample";
    }

    private TypeCheck<T> typeCheck() {
        checkValid();
        return Objects.requireNonNull(typeCheck);
    }

    private void checkValid() {
        if (!valid) {
            throw new IllegalStateException("A sample is valid only during its callback; keep sample.copy() instead");
        }
    }

    private record KeptSample<T>(
            T value,
            MemorySegment payload,
            EntityId publisher,
            DataType type,
            long timeMicros,
            long clock,
            long filterId,
            Layer layer)
            implements Sample<T> {
        @Override
        public Sample<T> copy() {
            return this;
        }
    }
}
