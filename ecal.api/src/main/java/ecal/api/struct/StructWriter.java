package ecal.api.struct;

import ecal.api.codec.TrackingWriter;
import ecal.api.internal.runtime.OpenLoans;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The base of generated writers. A writer either has memory of its own and tracks what changes in it, so that a send
 * copies only that, or works directly on a buffer such as a loan's. Not thread-safe. Only generated code may extend
 * it.
 */
// Equal segments can differ in size and lifetime, so only the same object will do.
@SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"})
public abstract class StructWriter implements TrackingWriter {
    /** The memory of a part that stands for no struct at present. */
    static final MemorySegment NOWHERE = MemorySegment.NULL.asReadOnly();

    /** Holds the struct. */
    protected MemorySegment memory = NOWHERE;

    private long base;
    /** That of the memory, in the log. */
    private long address;

    private final StructSchema schema;
    private final StructWriter root;
    /** Only the root has one. */
    private @Nullable WriterMemory storage;
    /** Null on a buffer. */
    private @Nullable ChangeLog log;
    /** In an element of a large or variable array, even small fields must report their changes. */
    private boolean logsAll;

    /** That of the innermost array around a part, or else the root's. */
    private Tenure tenure;

    private long ticket;
    /** A linked list, which costs a writer without large arrays nothing. */
    private @Nullable ArrayField firstArray;

    private long lastWritten;
    private @Nullable Consumer<MemorySegment> onLoanEnd;

    /**
     * Creates a writer with zeroed memory of its own.
     *
     * @param schema the struct's layout
     */
    @SuppressWarnings("this-escape") // The root is only remembered.
    protected StructWriter(StructSchema schema) {
        this.schema = schema;
        root = this;
        tenure = new Tenure();
        OwnMemory own = new OwnMemory(schema.shape());
        storage = own;
        memory = own.fixed;
        log = own.log;
    }

    /**
     * Creates a writer on a buffer. It zeroes the padding there, and empties the variable fields.
     *
     * @param schema the struct's layout
     * @param buffer of the struct's size, with that of its data
     */
    @SuppressWarnings("this-escape") // The root is only remembered.
    protected StructWriter(StructSchema schema, MemorySegment buffer) {
        this.schema = schema;
        root = this;
        tenure = new Tenure();
        storage = borrow(schema.shape(), buffer, new BorrowedMemory());
        memory = buffer;
    }

    /**
     * Creates the writer of a nested struct.
     *
     * @param schema the nested struct's layout
     * @param parent the writer of the struct around it
     */
    protected StructWriter(StructSchema schema, StructWriter parent) {
        this.schema = schema;
        root = parent.root;

        tenure = parent.tenure;
    }

    @Override
    public final long size() {
        if (storage() instanceof OwnMemory own) {
            own.exposure.checkOutgrown();
        }
        return Packer.size(schema.identity(), storage(), placedMemory(), base);
    }

    @Override
    public final boolean writeFull(MemorySegment buffer) {
        if (storage instanceof OwnMemory own) {
            own.unpack();
        }
        Packer.pack(schema.identity(), storage(), placedMemory(), base, buffer);
        if (root != this && log != null && shape().hasData()) {
            // The blocks now remember their places in this part's message.
            log.forget();
        }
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
        if (root != this || log == null) {
            return lastWritten + 1;
        }
        flush();
        return log.seal();
    }

    @Override
    public final boolean writeChangesSince(long revision, MemorySegment buffer) {
        if (storage instanceof OwnMemory own) {
            lastWritten = revision();
            return (own.log.replay(revision, own, buffer) && own.exposure.copy(own, buffer)) || writeFull(buffer);
        }
        return writeFull(buffer);
    }

    /** {@return the fields as one line of text, with long ones cut short} */
    @Override
    public String toString() {
        return StructText.of(shape(), storage(), this::placedMemory, base);
    }

    /**
     * Starts anew on a buffer, as the constructor for one does, and gives up any memory of its own.
     *
     * @param buffer of the struct's size, with that of its data
     */
    protected final void moveTo(MemorySegment buffer) {
        if (root != this) {
            throw new IllegalStateException("The writer of a nested struct moves with the outermost one; rewrap that");
        }
        WriterMemory next =
                borrow(shape(), buffer, storage instanceof BorrowedMemory used ? used : new BorrowedMemory());
        storage = next;
        memory = buffer;
        log = null;
        flush();
        startOver();
    }

    /**
     * Notes a change.
     *
     * @param fieldSize the size of the whole field
     * @param offset of the changed bytes, from the start of this struct
     * @param count of the changed bytes
     */
    protected final void markChanged(long fieldSize, long offset, long count) {
        MemorySegment _ = placedMemory();
        if ((ChangeLog.isLarge(fieldSize) || logsAll()) && log != null) {
            log.add(address + structOffset() + offset, count);
        }
    }

    /**
     * {@return bytes of a small array, which the caller may change from now on}
     *
     * @param offset of the bytes, from the start of this struct
     * @param count how many
     */
    protected final MemorySegment exposeBytes(long offset, long count) {
        MemorySegment bytes = placedMemory().asSlice(structOffset() + offset, count);
        if (isNestedPart() && storage() instanceof OwnMemory own) {
            own.expose(address + structOffset() + offset, count);
        }
        return bytes;
    }

    /**
     * {@return what undoes the setting of all fields, should a buffer have no room for them}
     *
     * @param dataSize what the new values add to a message
     */
    protected final Runnable guardRoom(long dataSize) {
        return guardRoom(!Packer.holdsData(identity(), storage(), placedMemory(), base), dataSize);
    }

    /**
     * Places the writer of a nested struct that has no {@link ArrayField}.
     *
     * @param <W> its class
     * @param part a new writer
     * @param arraySize the size of the whole array if the struct is an element of one, else 0
     * @param offset of the nested struct, from the start of this one
     * @return the writer
     */
    protected final <W extends StructWriter> W placePart(W part, long arraySize, long offset) {
        StructWriter placed = part;
        placed.place(
                placedMemory(), address, structOffset() + offset, ChangeLog.isLarge(arraySize) || logsAll(), tenure);
        return part;
    }

    /**
     * {@return whether this stands for a nested struct} The compiler knows the answer from the class, and so gives an
     * outermost struct the constant offsets of hand-written code.
     */
    protected boolean isNestedPart() {
        return false;
    }

    /** {@return whether it has an {@link ArrayField}} The compiler knows the answer from the class. */
    protected boolean hasArrayFields() {
        return false;
    }

    /** {@return where in the memory the struct starts} */
    protected final long structOffset() {
        return isNestedPart() ? base : 0;
    }

    final void place(MemorySegment in, long memoryAddress, long offset, boolean logging, Tenure holder) {
        boolean moved = memory != in || base != offset;
        memory = in;
        address = memoryAddress;
        log = root.log;
        base = offset;
        logsAll = logging;
        tenure = holder;
        ticket = holder.ticket;
        if (hasArrayFields() && moved) {
            locateArrays();
        }
    }

    /** Makes this writer and those in it refuse every change until it is placed again. */
    final void retire() {
        memory = NOWHERE;
        locateArrays();
    }

    final boolean logsAll() {
        return isNestedPart() && (logsAll || ticket != tenure.ticket);
    }

    /** Adds an array, and returns the one that was added before. */
    final @Nullable ArrayField enlist(ArrayField array) {
        ArrayField previous = firstArray;
        firstArray = array;
        return previous;
    }

    final MemorySegment placedMemory() {
        if (memory == NOWHERE || (isNestedPart() && !tenure.covers(ticket))) {
            throw root.expired(schema);
        }
        return memory;
    }

    /** Fields that are empty get their room at the end of the message, so only the others can fail to grow. */
    final Runnable guardRoom(boolean empty, long dataSize) {
        if (!(storage() instanceof BorrowedMemory borrowed) || (empty && borrowed.hasRoom(root.memory, dataSize))) {
            return () -> {};
        }
        Runnable restore = borrowed.save(root.memory);
        return () -> {
            restore.run();
            startOver();
        };
    }

    final Match identity() {
        return schema.identity();
    }

    final Shape shape() {
        return schema.shape();
    }

    final WriterMemory storage() {
        return Objects.requireNonNull(root.storage);
    }

    final @Nullable ChangeLog log() {
        return log;
    }

    final long address() {
        return address;
    }

    private void startOver() {
        tenure.end();
        locateArrays();
    }

    private void locateArrays() {
        for (ArrayField array = firstArray; array != null; array = array.next) {
            array.locate();
        }
    }

    final void flush() {
        for (ArrayField array = firstArray; array != null; array = array.next) {
            array.flush();
        }
    }

    private IllegalStateException expired(StructSchema part) {
        return new IllegalStateException(
                memory == NOWHERE
                        ? "This writer of " + part.shape().name()
                                + " has expired, as its loan has ended; wrap the buffer of the next"
                        : "This writer of a nested " + part.shape().name()
                                + " has expired, as its array was set or resized, its buffer replaced or a setter undone; call the edit method again");
    }

    private BorrowedMemory borrow(Shape shape, MemorySegment buffer, BorrowedMemory borrowed) {
        String problem = shape.problemWith(buffer.byteSize());
        if (problem != null) {
            throw new IllegalArgumentException("Cannot wrap this buffer: " + problem);
        }
        if (onLoanEnd == null) {
            onLoanEnd = this::leave;
        }
        OpenLoans.join(buffer, this, onLoanEnd);
        borrowed.begin(shape, buffer);
        return borrowed;
    }

    private void leave(MemorySegment buffer) {
        if (memory == buffer) {
            tenure.end();
            retire();
        }
    }
}
