package ecal.tools.foxglove;

import java.lang.foreign.MemorySegment;

/** What viewers get for one message of a topic. */
sealed interface Parcel {
    /** In the encoding that its feed advertises. */
    record Message(MemorySegment payload) implements Parcel {}

    /** Why they do not get it. */
    record Warning(String text) implements Parcel {}
}
