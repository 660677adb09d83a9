package ecal.api.internal.runtime;

import java.lang.foreign.MemorySegment;
import java.util.function.Function;

/**
 * A reader whose values read the payload on demand, and throw once it is recalled. A subscriber makes the value only when
 * its program asks, so that the JIT can see its whole life and do without the object.
 */
public interface Lender<T> extends Function<MemorySegment, T> {
    /** Marks a decoder all of whose readers are lenders. */
    interface Maker {}

    /** Recalls the last payload, and checks this one. */
    void take(MemorySegment payload);

    /** A value for the payload that was taken. */
    T lend();

    void recall();

    @Override
    default T apply(MemorySegment payload) {
        take(payload);
        return lend();
    }
}
