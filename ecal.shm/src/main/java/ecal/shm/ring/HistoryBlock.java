package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Cursor;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Writes a publisher's history into a block that one new subscriber reads before any other. */
final class HistoryBlock {
    static final long NUMBER = -1;

    private HistoryBlock() {}

    /** Takes the sequence number of the message that will follow. */
    static Block write(Blocks blocks, List<Cursor> history, long next) {
        long length = Layout.FIRST_ENTRY
                + 2 * Long.BYTES
                + history.stream()
                        .mapToLong(message -> Layout.LONG_HEADER + Layout.wholeWords(message.size))
                        .sum();
        if (length > Layout.SIZE) {
            throw new EcalException("it has " + length + " bytes, and a ring carries up to 4 GiB of history");
        }
        Block block = blocks.takeAside(length);
        MemorySegment memory = block.memory.asSlice(block.offset, length);
        long entry = Layout.FIRST_ENTRY;
        for (Cursor message : history) {
            Words.set(
                    memory,
                    entry,
                    Layout.flags(message.promised, false, message.type) | Layout.EXTENDED | message.size);
            Words.set(memory, entry + Layout.TIME, message.timeMicros);
            Words.set(memory, entry + Layout.CLOCK, message.clock);
            Words.set(memory, entry + Layout.FILTER_ID, message.filterId);
            MemorySegment.copy(message.payload(), 0, memory, entry + Layout.LONG_HEADER, message.size);
            entry += Layout.LONG_HEADER + Layout.wholeWords(message.size);
        }
        Words.set(memory, entry, Layout.END);
        block.label(NUMBER, next - history.size());
        return block;
    }
}
