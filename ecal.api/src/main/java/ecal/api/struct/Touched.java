package ecal.api.struct;

/**
 * Which elements of an array were set since the last send.
 *
 * <p>Noting an element costs as much as copying dozens of bytes, and keeps the compiler from vectorizing a loop. So
 * while a program keeps setting much of an array, its elements are only counted, and all of them taken as changed. That
 * choice is made between sends and {@link #add} calls nothing, which lets the compiler lift the choice out of a loop.
 */
final class Touched {
    /** About how many bytes can be copied in the time of noting one element. */
    private static final int BYTES_PER_NOTE = 32;
    /** Filling an array once says nothing about what follows. */
    private static final int ROUNDS_TO_LEARN = 2;

    private static final long[] NO_RUNS = {};

    /** The first write is a full one anyway. */
    private boolean counting = true;

    private long sets;
    private int busyRounds;

    /** Finished runs of consecutive elements, each a start and an end. If there are too many, all is taken as changed. */
    private long[] runs = NO_RUNS;

    private long runCount;
    private int runStart;
    private int runEnd;

    void add(int index) {
        sets++;
        if (!counting) {
            if (index != runEnd) {
                runs[(int) runCount++ & (runs.length - 1)] = ((long) runStart << Integer.SIZE) | runEnd;
                runStart = index;
            }
            runEnd = index + 1;
        }
    }

    boolean isEmpty() {
        return sets == 0;
    }

    /** Moves the elements of an array to the log, and chooses how to note the next ones. */
    void drainTo(ChangeLog log, long address, int length, long elementSize) {
        if (sets == 0) {
            return;
        }
        if (counting || runCount > runs.length) {
            log.add(address, length * elementSize);
        } else {
            for (int i = 0; i <= runCount; i++) {
                int start = i < runCount ? (int) (runs[i] >>> Integer.SIZE) : runStart;
                int end = i < runCount ? (int) runs[i] : runEnd;
                if (end > start) {
                    log.add(address + start * elementSize, (end - start) * elementSize);
                }
            }
        }
        boolean busy = sets >= length || sets * BYTES_PER_NOTE >= length * elementSize;
        busyRounds = busy ? Math.min(busyRounds + 1, ROUNDS_TO_LEARN) : 0;
    }

    /** Starts a round in which a full write is certain, or nothing is tracked. */
    void startCounting() {
        counting = true;
        sets = 0;
        runCount = 0;
        runStart = 0;
        runEnd = 0;
    }

    /** Starts a round for an array of up to so many bytes. */
    void start(long mostBytes) {
        if (runs.length == 0) {
            runs = new long[ChangeLog.capacityFor(mostBytes)];
        }
        startCounting();
        counting = busyRounds == ROUNDS_TO_LEARN;
    }
}
