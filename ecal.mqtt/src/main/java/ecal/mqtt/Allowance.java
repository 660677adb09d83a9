package ecal.mqtt;

import ecal.api.core.DataType;
import java.util.Collection;

/** Bounds the memory for the types that other sites announce. Thread-safe. */
final class Allowance {
    private final long limit = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);
    private long used;

    /** Throws an {@link IllegalArgumentException} if the new types do not fit in place of the old ones. */
    synchronized void exchange(Collection<DataType> old, Collection<DataType> fresh) {
        long then = used - TypeList.weight(old) + TypeList.weight(fresh);
        if (then > limit) {
            throw new IllegalArgumentException("the types of other sites take more than " + limit + " bytes");
        }
        used = then;
    }
}
