package ecal.api.internal.discovery;

import ecal.api.internal.registration.RollCall;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Lines up the samples of one send, and joins neighbours that only Java nodes need to read. */
final class Bundler {
    /** The most that a sample's tag and length take. */
    private static final int OVERHEAD = 5;

    private final long node;
    private final int capacity;
    private final List<byte[]> finished = new ArrayList<>();
    private final List<byte[]> open = new ArrayList<>();
    private int size;

    Bundler(long node, int capacity) {
        this.node = node;
        this.capacity = capacity;
    }

    /** In the form that native eCAL reads. */
    void addAlone(byte[] sample, int copies) {
        finish().addAll(Collections.nCopies(copies, sample));
    }

    void add(byte[] sample) {
        if (size + sample.length + OVERHEAD > capacity) {
            finish();
        }
        open.add(sample);
        size += sample.length + OVERHEAD;
    }

    /** All that was added, in order. */
    List<byte[]> finish() {
        if (!open.isEmpty()) {
            finished.add(open.size() == 1 ? open.getFirst() : RollCall.bundle(node, open));
            open.clear();
            size = 0;
        }
        return finished;
    }
}
