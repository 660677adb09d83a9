package ecal.api.struct;

import ecal.api.codec.TrackingWriter;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The base of generated writers. A writer either has memory of its own and tracks what changes in it, so that a send
 * copies only that, or works directly on a buffer such as a loan's. Not thread-safe. Only generated code may extend
 * it.
 */
public abstract class StructWriter implements TrackingWriter {
    /** Holds the struct. */
    protected final MemorySegment memory;

    private long base;

    private final Shape shape;
    /** Null on a buffer. */
    private final @Nullable ChangeLog log;

    private final boolean ownsLog;
    /** In an element of a large array, even small fields must report their changes. */
    private boolean inLargeArray;

    private long lastWritten;

    /**
     * Creates a writer with zeroed memory of its own.
     *
     * @param schema the struct's layout
     */
    protected StructWriter(StructSchema schema) {
        shape = schema.shape();
        memory = Arena.ofAuto().allocate(shape.size(), Long.BYTES);
        log = new ChangeLog(shape, memory);
        ownsLog = true;
    }

    /**
     * Creates a writer on a buffer, and zeroes the padding there.
     *
     * @param schema the struct's layout
     * @param buffer of exactly the struct's size
     */
    protected StructWriter(StructSchema schema, MemorySegment buffer) {
        shape = schema.shape();
        memory = StructFields.checkBuffer(schema, buffer);
        log = null;
        ownsLog = false;
        shape.clearPadding(buffer, 0);
    }

    /**
     * Creates the writer of a nested struct.
     *
     * @param schema the nested struct's layout
     * @param parent the writer of the struct around it
     */
    protected StructWriter(StructSchema schema, StructWriter parent) {
        shape = schema.shape();
        memory = parent.memory;
        log = parent.log;
        ownsLog = false;
    }

    @Override
    public final long size() {
        return shape.size();
    }

    @Override
    public final boolean writeFull(MemorySegment buffer) {
        MemorySegment.copy(memory, base, buffer, 0, shape.size());
        lastWritten = revision();
        return true;
    }

    @Override
    public final boolean writeModified(MemorySegment buffer) {
        return writeChangesSince(lastWritten, buffer);
    }

    /** A writer without a log of its own cannot tell what has changed, so each of its writes is a new revision. */
    @Override
    public final long revision() {
        return ownsLog && log != null ? log.seal() : lastWritten + 1;
    }

    @Override
    public final boolean writeChangesSince(long revision, MemorySegment buffer) {
        if (!ownsLog || log == null) {
            return writeFull(buffer);
        }
        lastWritten = log.seal();
        return log.replay(revision, buffer) || writeFull(buffer);
    }

    /** {@return the fields as one line of text, with long ones cut short} */
    @Override
    public String toString() {
        return StructText.of(shape, memory, base);
    }

    /**
     * Notes a change.
     *
     * @param fieldSize the size of the whole field
     * @param offset of the changed bytes, from the start of this struct
     * @param count of the changed bytes
     */
    protected final void markChanged(long fieldSize, long offset, long count) {
        if ((ChangeLog.isLarge(fieldSize) || (isNestedPart() && inLargeArray)) && log != null) {
            log.add(structOffset() + offset, count);
        }
    }

    /**
     * Moves the writer of a nested struct.
     *
     * @param <W> its class
     * @param part the writer to move
     * @param arraySize the size of the whole array if the struct is an element of one, else 0
     * @param offset of the nested struct, from the start of this one
     * @return the writer
     */
    protected final <W extends StructWriter> W placePart(W part, long arraySize, long offset) {
        StructWriter placed = part;
        placed.base = structOffset() + offset;
        placed.inLargeArray = ChangeLog.isLarge(arraySize) || (isNestedPart() && inLargeArray);
        return part;
    }

    /**
     * {@return whether this stands for a nested struct} The compiler knows the answer from the class, and so gives an
     * outermost struct the constant offsets of hand-written code.
     */
    protected boolean isNestedPart() {
        return false;
    }

    /** {@return where in the memory the struct starts} */
    protected final long structOffset() {
        return isNestedPart() ? base : 0;
    }
}
