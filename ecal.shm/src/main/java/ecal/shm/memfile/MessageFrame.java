package ecal.shm.memfile;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageHeader;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * The header in front of the payload in a topic's memory file. An instance holds the last one that was read.
 *
 * <pre>
 *  0  u16  size of this header, 64; fields beyond a shorter one count as zero
 *  8  u64  payload size
 * 16  i64  filter id
 * 24  u64  clock; 0 while the file holds no message
 * 32  i64  send time in microseconds
 * 40  u64  hash, for eCAL 5
 * 48  u8   bit 0: readers may deliver in place
 * 49  u8   1 if the message is promised; padding to native eCAL
 * 52  i32  the number of the message's type; padding to native eCAL
 * 56  i64  acknowledge timeout in milliseconds, or 0
 * </pre>
 */
final class MessageFrame {
    static final int SIZE = 64;
    static final int PAYLOAD_OFFSET = MemoryFile.HEADER_SIZE + SIZE;

    private static final int PAYLOAD_SIZE = 8;
    private static final int FILTER_ID = 16;
    private static final int CLOCK = 24;
    private static final int TIME = 32;
    private static final int HASH = 40;
    private static final int OPTIONS = 48;
    private static final int PROMISED = 49;
    private static final int TYPE = 52;
    private static final int ACKNOWLEDGE = 56;

    long payloadOffset;
    long payloadSize;
    long filterId;
    long clock;
    long timeMicros;
    int type;
    boolean inPlace;
    boolean promised;
    boolean wantsAcknowledgement;

    private long start;
    private int size;

    /** Marks a file of ours as holding no message, which every reader skips. */
    static void clear(MemoryFile file) {
        file.memory().set(JAVA_CHAR_UNALIGNED, MemoryFile.HEADER_SIZE, (char) SIZE);
        put(file, CLOCK, 0);
        put(file, PAYLOAD_SIZE, 0);
        file.setUsed(SIZE);
        VarHandle.storeStoreFence();
    }

    static void write(
            MemoryFile file, MessageHeader header, long payloadSize, boolean inPlace, long acknowledgeMillis) {
        file.setUsed(SIZE + payloadSize);
        put(file, PAYLOAD_SIZE, payloadSize);
        put(file, FILTER_ID, header.filterId);
        put(file, TIME, header.timeMicros);
        put(file, HASH, header.hash());
        file.memory().set(JAVA_BYTE, MemoryFile.HEADER_SIZE + OPTIONS, (byte) (inPlace ? 1 : 0));
        file.memory().set(JAVA_BYTE, MemoryFile.HEADER_SIZE + PROMISED, (byte) (header.promised ? 1 : 0));
        file.memory().set(ValueLayout.JAVA_INT_UNALIGNED, MemoryFile.HEADER_SIZE + TYPE, header.type);
        put(file, ACKNOWLEDGE, acknowledgeMillis);
        VarHandle.storeStoreFence();
        put(file, CLOCK, header.clock);
    }

    /** Reads a peer's header, and checks that the payload lies within the file. */
    void read(MemoryFile file) throws MalformedException {
        MemorySegment memory = file.memory();
        start = file.contentOffset();
        long used = file.used();
        if (start < MemoryFile.HEADER_SIZE || used < 0 || used > file.length() - start) {
            throw new MalformedException("its header claims more content than the file holds");
        }
        size = used < Character.BYTES ? 0 : memory.get(JAVA_CHAR_UNALIGNED, start);
        if (size > used) {
            throw new MalformedException("its message header is longer than its content");
        }
        payloadOffset = start + size;
        payloadSize = field(memory, PAYLOAD_SIZE);
        if (payloadSize < 0 || payloadSize > used - size) {
            throw new MalformedException("its payload is longer than its content");
        }
        filterId = field(memory, FILTER_ID);
        clock = field(memory, CLOCK);
        timeMicros = field(memory, TIME);
        inPlace = size > OPTIONS && (memory.get(JAVA_BYTE, start + OPTIONS) & 1) != 0;
        promised = size > PROMISED && memory.get(JAVA_BYTE, start + PROMISED) == 1;
        type = size >= ACKNOWLEDGE ? memory.get(ValueLayout.JAVA_INT_UNALIGNED, start + TYPE) : 0;
        wantsAcknowledgement = field(memory, ACKNOWLEDGE) != 0;
    }

    boolean isRepeated() {
        return clock != 0 && (type & MessageHeader.REPEATED) != 0;
    }

    /** The clock of the message in a file, read without its lock and so only a hint. */
    static long peekClock(MemoryFile file) {
        VarHandle.acquireFence();
        long at = file.contentOffset() + (long) CLOCK;
        return at + Long.BYTES <= file.memory().byteSize() ? file.memory().get(JAVA_LONG_UNALIGNED, at) : 0;
    }

    /** A native process that exits releases the lock whoever holds it, and so can let the writer in under a reader. */
    boolean isStillIn(MemoryFile file) {
        VarHandle.loadLoadFence();
        return field(file.memory(), CLOCK) == clock;
    }

    private long field(MemorySegment memory, int offset) {
        return offset + Long.BYTES <= size ? Words.get(memory, start + offset) : 0;
    }

    private static void put(MemoryFile file, int offset, long value) {
        Words.set(file.memory(), MemoryFile.HEADER_SIZE + offset, value);
    }
}
