package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/** Where a writer and its parts put the elements of variable fields. */
sealed interface WriterMemory extends Storage permits OwnMemory, BorrowedMemory {
    /** Gives a field another number of elements, within its limit, and keeps those that remain. */
    void resize(String label, Shape.Field field, MemorySegment holder, long slot, int count);

    /** Where in the addresses of the {@link ChangeLog} the memory of a field's elements begins. */
    long addressOf(MemorySegment holder, long slot);
}
