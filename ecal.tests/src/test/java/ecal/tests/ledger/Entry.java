package ecal.tests.ledger;

import java.nio.ByteBuffer;

/**
 * One line of a ledger: nine big-endian words, which ledger.py writes too.
 *
 * @param stream which start of a process has published
 * @param sequence counts the publisher's attempts
 * @param time when the send began, on the host's monotonic clock
 * @param peers how many the endpoint counted as connected, or -1 if that changed during a send
 * @param first a send's result, or a sample's reader
 * @param second whether a send was promised, or a sample's clock
 * @param third a send's duration, or the subscriber's count of drops, which is -1 if it has none
 */
record Entry(
        long kind, Lane lane, long stream, long sequence, long time, long peers, long first, long second, long third) {
    static final int SIZE = 9 * Long.BYTES;

    static final long SEND = 1;
    static final long SAMPLE = 2;

    /** A sample whose bytes were wrong, or changed during the callback. */
    static final long DAMAGED = 3;

    /** A subscriber's count of drops, in answer to a question. */
    static final long DROPS = 4;

    /** In the place of the ordinal of a {@link ecal.api.pubsub.SendResult}. */
    static final long THREW = -1;

    static Entry read(ByteBuffer bytes) {
        return new Entry(
                bytes.getLong(),
                Lane.ALL.get((int) bytes.getLong()),
                bytes.getLong(),
                bytes.getLong(),
                bytes.getLong(),
                bytes.getLong(),
                bytes.getLong(),
                bytes.getLong(),
                bytes.getLong());
    }

    long result() {
        return first;
    }

    boolean promised() {
        return second != 0;
    }

    long duration() {
        return third;
    }

    long reader() {
        return first;
    }

    long clock() {
        return second;
    }

    long drops() {
        return third;
    }
}
