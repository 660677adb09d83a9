package ecal.api.internal.subscribe;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import java.lang.foreign.MemorySegment;

/** A sample with its own copy of the payload. */
record KeptSample<T>(
        T value,
        MemorySegment payload,
        EntityId publisher,
        DataType type,
        long timeMicros,
        long clock,
        long filterId,
        boolean isPromised,
        int history,
        Layer layer)
        implements Sample<T> {
    @Override
    public Sample<T> copy() {
        return this;
    }
}
