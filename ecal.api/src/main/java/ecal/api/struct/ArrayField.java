package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A large or variable field of one writer. For generated code.
 *
 * <p>Logging an element costs as much as copying dozens of bytes, and keeps the compiler from vectorizing a loop. So
 * while a program keeps setting much of an array, its elements are only counted, and all of it is logged at the next
 * send. The choice is made between sends, which lets the compiler lift it out of the loop.
 */
@SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"}) // NOWHERE is one object.
public final class ArrayField {
    /** About how many bytes can be copied in the time of logging one element. */
    private static final int BYTES_PER_ENTRY = 32;
    /** Filling an array once says nothing about what follows. */
    private static final int ROUNDS_TO_LEARN = 2;

    final @Nullable ArrayField next;

    private final StructWriter owner;
    private final Shape.Field field;
    private final String label;
    private @Nullable Slices slices;
    private @Nullable StructWriter part;

    private MemorySegment memory = StructWriter.NOWHERE;
    private long start;
    private int length;
    /** That of the first element, in the log. */
    private long address;

    private @Nullable ChangeLog log;
    /** Whether elements are only counted. The first write is a full one anyway, as is that after a new length. */
    private boolean counting = true;

    private long sets;
    private int busyRounds;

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
        sets++;
        if (!counting && log != null) {
            log.add(address + index * size, size);
        }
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
     * {@return the bytes of a range, which the caller is about to change}
     *
     * @param from the first element
     * @param count how many
     */
    public MemorySegment edit(int from, int count) {
        if (slices == null) {
            slices = new Slices(false);
        }
        return slices.of(memory, range(from, count), count * field.type().size());
    }

    /**
     * {@return the writer of a nested struct, moved to an element}
     *
     * @param <W> its class
     * @param writer the same one in each call
     * @param index of the element
     * @param size of each element
     */
    public <W extends StructWriter> W place(W writer, int index, long size) {
        checkIndex(index);
        if (part != writer) {
            part = writer;
        }
        sets++;
        StructWriter placed = writer;
        placed.place(memory, address - start, start + index * size, !coversParts());
        return writer;
    }

    /** Ends the use of the nested struct's writer, so that a program which still has it does not change the wrong element. */
    public void retirePart() {
        if (part != null) {
            part.retire();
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
            retirePart();
            sets = 0;
            locate();
            counting = true;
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
        if (sets > 0) {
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

    /** Logs what was only counted, and chooses how to track the next changes. */
    void flush() {
        if (sets > 0 && log != null) {
            long bytes = length * field.type().size();
            if (coversParts()) {
                log.add(address, bytes);
            }
            if (part != null) {
                part.logAll();
            }
            busyRounds = sets * BYTES_PER_ENTRY < bytes ? 0 : Math.min(busyRounds + 1, ROUNDS_TO_LEARN);
        }
        sets = 0;
        counting = busyRounds == ROUNDS_TO_LEARN;
    }

    /** Whether all elements will be logged at once. Those with slots never are. */
    private boolean coversParts() {
        return (counting || log == null) && !field.elementsHaveData();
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
