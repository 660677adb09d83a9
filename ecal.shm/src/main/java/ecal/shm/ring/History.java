package ecal.shm.ring;

/** Where the last messages are, which a late subscriber gets. The sender writes it; a stale reading only keeps more. */
final class History {
    private final long[] positions;
    private int next;

    History(int depth) {
        positions = new long[depth];
    }

    int depth() {
        return positions.length;
    }

    void record(long position) {
        if (positions.length > 0) {
            positions[next] = position;
            next = next + 1 == positions.length ? 0 : next + 1;
        }
    }

    /** The position of the oldest message to keep, which is {@code head} if none is kept. */
    long start(long head) {
        return positions.length == 0 ? head : Math.min(positions[next], head);
    }
}
