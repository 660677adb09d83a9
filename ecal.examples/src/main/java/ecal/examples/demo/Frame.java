package ecal.examples.demo;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;

/**
 * The demo's message, 8 MiB in all. Only its generated writer and view are used, so no frame is ever on the heap.
 *
 * @param number counts from 1
 * @param startNanos {@link System#nanoTime()} when the send began; Linux has one such clock for all processes
 * @param purpose what to do with it
 * @param words the {@link FramePattern}, which fills what the 24 bytes before it leave
 */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
record Frame(
        long number,
        long startNanos,
        Purpose purpose,
        @Length(((8 << 20) - 24) / Long.BYTES) long[] words) {

    /** What the two sides do with a frame, besides checking its changed region. */
    enum Purpose {
        /** Nothing: the JIT compiler is still at work. */
        WARM_UP,
        /** They time it. */
        TIMED,
        /** The subscriber checks every word, which takes too long to be timed. */
        FULL_CHECK
    }
}
