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
    private @Nullable Binding<T> binding;
    private Layer layer = Layer.IN_PROCESS;
    private @Nullable T value;
    private MemorySegment payload = MemorySegment.NULL;
    private long clock;
    private long timeMicros;
    private long filterId;
    private boolean valid;

    // Storing a reference costs a collector barrier, so those that rarely change are compared first.
    @SuppressWarnings("ReferenceEquality")
    void begin(Binding<T> newBinding, Layer newLayer, T newValue, Incoming message) {
        if (binding != newBinding || layer != newLayer) {
            binding = newBinding;
            layer = newLayer;
        }
        value = newValue;
        payload = message.payload();
        clock = message.clock();
        timeMicros = message.timeMicros();
        filterId = message.filterId();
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
        return payload;
    }

    @Override
    public EntityId publisher() {
        return binding().publisher();
    }

    @Override
    public DataType type() {
        return binding().type();
    }

    @Override
    public long timeMicros() {
        checkValid();
        return timeMicros;
    }

    @Override
    public long clock() {
        checkValid();
        return clock;
    }

    @Override
    public long filterId() {
        checkValid();
        return filterId;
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
                binding().newReader().apply(kept), kept, publisher(), type(), timeMicros, clock, filterId, layer);
    }

    @Override
    public String toString() {
        return valid ? "sample " + clock + ": " + value : "expired sample";
    }

    private Binding<T> binding() {
        checkValid();
        return Objects.requireNonNull(binding);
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
