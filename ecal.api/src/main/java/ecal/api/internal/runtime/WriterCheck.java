package ecal.api.internal.runtime;

import ecal.api.codec.PayloadWriter;
import ecal.api.core.DataType;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A codec that can tell a writer for another type from one for its own. */
public interface WriterCheck {
    /** Why the writer's messages are not of the announced type, or null if they may be. */
    @Nullable
    String objectionTo(PayloadWriter writer, DataType announced);

    /** The same for a message of which only the size is known. */
    @Nullable
    String objectionTo(long size, DataType announced);

    /** Keeps an earlier message from showing through in a loan, where that is cheap. */
    void clear(MemorySegment buffer);
}
