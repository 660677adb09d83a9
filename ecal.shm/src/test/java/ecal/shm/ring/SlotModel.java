package ecal.shm.ring;

import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;

/**
 * One state of the slot protocol, with a writer and two readers. Each step is one access to shared memory by
 * {@link RingWriter} or {@link RingReader}, whose accesses to the floor and the cursors are sequentially consistent.
 */
final class SlotModel {
    static final int READERS = 2;

    private static final int ENTRIES = 3;
    private static final int POOL = 2;
    private static final int TORN = 99;

    private static final int WRITER_STEP = 0;
    private static final int POSITION = 1;
    private static final int LIMIT = 2;
    private static final int FLOOR = 3;
    private static final int SLOT = 4;
    private static final int SEEN = 5;
    private static final int LATEST = SEEN + READERS;
    private static final int HOLDS = LATEST + ENTRIES;
    private static final int SLOT_OF = HOLDS + ENTRIES;
    private static final int PAYLOAD = SLOT_OF + ENTRIES;
    private static final int READER_STEP = PAYLOAD + POOL + READERS;
    private static final int CURSOR = READER_STEP + READERS;
    private static final int NEXT = CURSOR + READERS;
    private static final int SIZE = NEXT + READERS;

    /** A step left out, to show that the check can fail. */
    enum Fault {
        NONE,
        NO_SCAN_AFTER_REVOKING,
        NO_FLOOR_CHECK,
        NO_PINS
    }

    private final boolean pooled;
    private final Fault fault;
    private final byte[] state;

    SlotModel(boolean pooled, Fault fault) {
        this(pooled, fault, new byte[SIZE]);
        for (int word : new int[] {POSITION, FLOOR, CURSOR, CURSOR + 1}) {
            set(word, 1);
        }
    }

    private SlotModel(boolean pooled, Fault fault, byte[] state) {
        this.pooled = pooled;
        this.fault = fault;
        this.state = state;
    }

    String key() {
        return new String(state, StandardCharsets.ISO_8859_1);
    }

    int position() {
        return state[POSITION];
    }

    SlotModel afterWriterStep() {
        SlotModel next = new SlotModel(pooled, fault, state.clone());
        next.stepWriter();
        return next;
    }

    SlotModel afterReaderStep(int reader) {
        SlotModel next = new SlotModel(pooled, fault, state.clone());
        next.stepReader(reader);
        return next;
    }

    /** Whether a reader is in its callback, on a payload that is torn or belongs to another message. */
    boolean isViolated() {
        return IntStream.range(0, READERS).anyMatch(reader -> {
            int cursor = state[CURSOR + reader];
            return state[READER_STEP + reader] == 2 && state[PAYLOAD + state[SLOT_OF + cursor % ENTRIES]] != cursor;
        });
    }

    private void stepWriter() {
        int entry = position() % ENTRIES;
        switch (state[WRITER_STEP]) {
            case 0 -> {
                set(SLOT, entry);
                set(WRITER_STEP, position() < state[LIMIT] ? 4 : 1);
            }
            case 1, 2 -> {
                int reader = state[WRITER_STEP]++ - 1;
                set(SEEN + reader, state[CURSOR + reader]);
            }
            case 3 -> reserve(entry);
            case 4 -> {
                set(PAYLOAD + state[SLOT], TORN);
                set(WRITER_STEP, 5);
            }
            case 5 -> {
                set(PAYLOAD + state[SLOT], position());
                set(HOLDS + entry, position());
                set(SLOT_OF + entry, state[SLOT]);
                set(WRITER_STEP, 6);
            }
            default -> {
                set(LATEST + entry, state[POSITION]++);
                set(WRITER_STEP, 0);
            }
        }
    }

    private void reserve(int entry) {
        int wanted = Math.min(position(), Math.min(state[SEEN], state[SEEN + 1]));
        int reusableBelow = Math.max(wanted, state[FLOOR]);
        if (position() - ENTRIES >= reusableBelow) {
            revoke(position() - ENTRIES);
        } else if (firstPinned() == position()) {
            set(LATEST + entry, state[POSITION]++);
        } else if (pooled) {
            chooseBuffer(wanted);
        } else {
            set(SLOT, entry);
            set(LIMIT, Math.min(reusableBelow + ENTRIES, firstPinned()));
            set(WRITER_STEP, 4);
        }
    }

    /** The buffers beyond the pool's budget are used only when nothing is left to revoke. */
    private void chooseBuffer(int wanted) {
        int oldest = Integer.MAX_VALUE;
        for (int slot = 0; slot < POOL + READERS; slot++) {
            int message = state[PAYLOAD + slot];
            boolean pinned = fault != Fault.NO_PINS && (message == state[SEEN] || message == state[SEEN + 1]);
            if (message == 0 && slot >= POOL && oldest != Integer.MAX_VALUE) {
                break;
            }
            if (message < wanted || (message < state[FLOOR] && !pinned)) {
                set(SLOT, slot);
                set(WRITER_STEP, 4);
                return;
            }
            oldest = message >= state[FLOOR] ? Math.min(oldest, message) : oldest;
        }
        revoke(oldest);
    }

    private void revoke(int message) {
        set(FLOOR, Math.addExact(message, 1));
        set(WRITER_STEP, fault == Fault.NO_SCAN_AFTER_REVOKING ? 3 : 1);
    }

    private int firstPinned() {
        return IntStream.range(0, READERS)
                .map(reader -> state[SEEN + reader])
                .filter(seen -> seen < position() && fault != Fault.NO_PINS)
                .map(seen -> position() + Math.floorMod(seen - position(), ENTRIES))
                .min()
                .orElse(Byte.MAX_VALUE);
    }

    private void stepReader(int reader) {
        int cursor = state[CURSOR + reader];
        int step = READER_STEP + reader;
        switch (state[step]) {
            case 0 -> set(step, state[LATEST + cursor % ENTRIES] >= cursor ? 1 : 0);
            case 1 -> {
                set(NEXT + reader, cursor + 1);
                set(step, state[HOLDS + cursor % ENTRIES] == cursor ? 2 : 3);
            }
            case 2 -> set(step, 3);
            case 3 -> {
                set(CURSOR + reader, state[NEXT + reader]);
                set(step, 4);
            }
            default -> {
                boolean revoked = state[FLOOR] > cursor && fault != Fault.NO_FLOOR_CHECK;
                set(NEXT + reader, revoked ? state[FLOOR] : 0);
                set(step, revoked ? 3 : 0);
            }
        }
    }

    private void set(int word, int value) {
        state[word] = (byte) value;
    }
}
