package ecal.shm.ring;

import ecal.api.spi.Incoming;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/** Reads a publisher's history back from its own ring. */
final class HistoryReader {
    private HistoryReader() {}

    /** For between two sends. */
    static void read(Blocks blocks, Consumer<Incoming> reader) {
        synchronized (blocks) {
            long first = blocks.historyStart();
            Incoming message = new Incoming();
            for (Block block = blocks.firstEndingAfter(first); block != null; block = block.next) {
                MemorySegment memory = block.memory.asSlice(block.offset, block.length);
                long entry = Layout.FIRST_ENTRY;
                for (long word = Words.get(memory, entry); (word & Layout.MESSAGE) != 0; ) {
                    boolean extended = (word & Layout.EXTENDED) != 0;
                    long start = entry + (extended ? Layout.LONG_HEADER : Layout.SHORT_HEADER);
                    message.set(
                            extended ? Words.get(memory, entry + Layout.CLOCK) : message.clock() + 1,
                            Words.get(memory, entry + Layout.TIME),
                            extended ? Words.get(memory, entry + Layout.FILTER_ID) : 0,
                            false,
                            memory.asSlice(start, word & Layout.SIZE));
                    if (message.clock() >= first) {
                        reader.accept(message);
                    }
                    entry = start + Layout.wholeWords(word & Layout.SIZE);
                    word = (word & Layout.END) != 0 ? Layout.END : Words.get(memory, entry);
                }
            }
        }
    }
}
