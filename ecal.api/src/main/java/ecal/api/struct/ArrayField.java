package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The place and the changes of a field that is large or variable, or holds such a one. For generated code. */
@SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"}) // NOWHERE is one object.
public final class ArrayField {

    private static final int SLIGHT_BYTES = 2048;

    final @Nullable ArrayField next;
    private final StructWriter owner;
    private final Shape.Field field;
    private final int position;
    private final String label;
    private final Touched touched = new Touched();
    private @Nullable Slices slices;
    private final Tenure tenure = new Tenure();
    private @Nullable KeptParts parts;
    private MemorySegment memory = StructWriter.NOWHERE;
    private long start;
    private int length;
    /** That of the first element, in the log. */
    private long address;

    private @Nullable ChangeLog log;

    /**
     * Adds a field to a writer under construction.
     *
     * @param owner the writer
     * @param position that of the field
     * @param label its name in errors
     */
    public ArrayField(StructWriter owner, int position, String label) {
        this.owner = owner;
        field = owner.shape().field(position);
        this.position = position;
        this.label = label;
        next = owner.enlist(this);
        locate();
    }

    /** {@return what holds the elements} */
    public MemorySegment memory() {
        return memory;
    }

    /** {@return the number of elements} */
    public int length() {
        MemorySegment _ = owner.placedMemory();
        return length;
    }

    /**
     * {@return where in the memory an element is, which the caller is about to change}
     *
     * @param index of the element
     * @param size of each element
     */
    public long element(int index, long size) {
        checkIndex(index);
        touched.add(index);
        return start + index * size;
    }

    /**
     * {@return where in the memory a range starts, which the caller is about to change}
     *
     * @param from the first element
     * @param count how many
     */
    public long range(int from, int count) {
        checkRange(from, count);
        long size = field.type().size();
        if (log != null && count > 0) {
            log.add(address + from * size, count * size);
        }
        return start + from * size;
    }

    /**
     * {@return the bytes of a range, which the caller may change from now on}
     *
     * @param from the first element
     * @param count how many
     */
    public MemorySegment edit(int from, int count) {
        checkRange(from, count);
        long size = field.type().size();
        if (owner.storage() instanceof OwnMemory own) {
            if (field.isVariable() && count > 0) {
                own.reserve(label, field, owner.memory, owner.structOffset() + field.offset());
                memory = own.memoryOf(field, owner.memory, owner.structOffset());
            }
            own.expose(address + from * size, count * size);
        } else if (owner.storage() instanceof BorrowedMemory borrowed && count > 0) {
            borrowed.expose(start + (from + count) * size);
        }
        if (slices == null) {
            slices = new Slices(false);
        }
        return slices.of(memory, start + from * size, count * size);
    }

    /**
     * {@return what undoes the setting of elements with variable fields, should a buffer have no room for them}
     *
     * @param from the first element
     * @param count how many of them there are now
     * @param dataSize what the new ones add to a message
     */
    public Runnable guardRoom(int from, int count, long dataSize) {
        Match element = owner.identity().nested(position);
        boolean empty = true;
        for (int i = from; i < from + count && empty; i++) {
            empty = !Packer.holdsData(
                    element, owner.storage(), memory, start + i * field.type().size());
        }
        return owner.guardRoom(empty, dataSize);
    }

    /**
     * {@return a new writer of a small struct, placed on an element that counts as changed}
     *
     * @param <W> its class
     * @param writer has no array of its own
     * @param index of the element
     * @param size of each element
     */
    public <W extends StructWriter> W placeWhole(W writer, int index, long size) {
        writer.place(memory, address - start, element(index, size), false, tenure);
        return writer;
    }

    /**
     * {@return a writer, placed on an element and reporting each change itself}
     *
     * @param <W> its class
     * @param writer a new one, or the {@link #scout}
     * @param index of the element
     * @param size of each element
     */
    public <W extends StructWriter> W place(W writer, int index, long size) {
        checkIndex(index);
        writer.place(memory, address - start, start + index * size, field.length() > 0 || owner.logsAll(), tenure);
        return writer;
    }

    /**
     * {@return the one writer of an element that has arrays of its own}
     *
     * @param <W> its class
     * @param create makes it from the owner
     * @param index of the element
     * @param size of each element
     */
    public <W extends StructWriter> W keep(Function<StructWriter, W> create, int index, long size) {
        checkIndex(index);
        return place(parts().at(index, create), index, size);
    }

    /**
     * {@return a writer that the program never gets, and which may so move from element to element}
     *
     * @param <W> its class
     * @param create makes it from the owner
     */
    public <W extends StructWriter> W scout(Function<StructWriter, W> create) {
        return parts().scout(create);
    }

    /** Ends the use of the elements' writers, whose places may have changed. */
    public void retireParts() {
        tenure.end();
        if (parts != null) {
            parts.retire();
        }
    }

    /**
     * Gives a variable array a new length.
     *
     * @param count the number of elements
     */
    public void resize(int count) {
        long _ = StructData.arraySize(label, count, field.length(), 0);
        if (count != length()) {
            owner.storage().resize(label, field, owner.memory, owner.structOffset() + field.offset(), count);
            touched.startCounting();
            locate();
        }
    }

    /**
     * Sets a variable string.
     *
     * @param text the new value
     */
    public void text(String text) {
        long _ = StructData.textSize(label, text, field.length());
        resize((int) Utf8.length(label, text));
        Utf8.write(text, memory, range(0, length));
    }

    /** Follows the writer to where it is now. */
    void locate() {
        retireParts();
        if (!touched.isEmpty()) {
            flush();
        }
        log = owner.log();
        if (owner.memory == StructWriter.NOWHERE) {
            memory = StructWriter.NOWHERE;
            length = 0;
            return;
        }
        long base = owner.structOffset();
        WriterMemory storage = owner.storage();
        memory = storage.memoryOf(field, owner.memory, base);
        start = storage.startOf(field, owner.memory, base);
        length = field.count(owner.memory, base);
        address =
                start + (field.isVariable() ? storage.addressOf(owner.memory, base + field.offset()) : owner.address());
    }

    /** Logs the elements that were set. */
    void flush() {
        if (log != null) {
            touched.drainTo(log, address, length, field.type().size());
        }
        tenure.passSend();
        if (parts != null) {
            parts.flush();
        }
        // Each of many elements may have such an array, whose notes would be larger than itself.
        boolean slight = owner.logsAll() && length * field.type().size() <= SLIGHT_BYTES;
        if (owner.storage() instanceof OwnMemory && field.type() != Primitive.UTF8 && !slight) {
            touched.start(field.length() * field.type().size());
        } else {
            touched.startCounting();
        }
    }

    private KeptParts parts() {
        if (parts == null) {
            parts = new KeptParts(owner, field.length() > 0);
        }
        return parts;
    }

    private void checkIndex(int index) {
        try {
            // The compiler knows this method, and lifts it out of loops.
            Objects.checkIndex(index, length);
        } catch (IndexOutOfBoundsException _) {
            throw outside("none at index " + index);
        }
    }

    /**
     * Refuses a range that does not lie within the field.
     *
     * @param from the first element
     * @param count how many
     */
    public void checkRange(int from, int count) {
        if (from < 0 || count < 0 || count > length() - from) {
            throw outside("not " + count + " from index " + from);
        }
    }

    private IndexOutOfBoundsException outside(String what) {
        return new IndexOutOfBoundsException(label + " has " + length() + " elements, and " + what
                + (field.isVariable() ? "; " + field.name() + "Length(n) sets their number" : ""));
    }
}
