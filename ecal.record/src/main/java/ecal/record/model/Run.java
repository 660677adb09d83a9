package ecal.record.model;

import java.util.function.Predicate;

/** Messages that a file keeps together, and that can be read in the order of their receive times: a chunk or a table. */
public interface Run {
    /** No message is earlier. */
    long start();

    /** No message is later. */
    long end();

    /** No message has a lower {@link Cursor#rank}. */
    long lowestRank();

    /** False if no message is on a wanted track. */
    boolean mayHold(Predicate<Track> wanted);

    /** The heap that an open cursor holds. */
    long weight();

    /** Returns a cursor just before the first wanted message that is no earlier than a time. */
    Cursor open(long from, Predicate<Track> wanted);

    /** A place in a run. */
    interface Cursor {
        /** Moves to the next message, and returns false if there is none. */
        boolean advance();

        long time();

        /** Orders messages of one file that have the same time. */
        long rank();

        Entry read();
    }
}
