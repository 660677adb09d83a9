package ecal.record.model;

import java.util.Arrays;

/** One message. Its payload is a range of an array that others may share. Times are {@link Nanos}. */
@SuppressWarnings("ArrayRecordComponent") // Entries are never compared, and a copy is what they avoid.
public record Entry(
        Track track, long receiveTime, long sendTime, long clock, long filterId, byte[] array, int offset, int size) {
    /** The same message, as if received at another time. */
    public Entry at(long time) {
        return new Entry(track, time, sendTime, clock, filterId, array, offset, size);
    }

    /** An entry that keeps no other message alive. */
    public Entry detached() {
        return size == array.length
                ? this
                : new Entry(
                        track,
                        receiveTime,
                        sendTime,
                        clock,
                        filterId,
                        Arrays.copyOfRange(array, offset, offset + size),
                        0,
                        size);
    }
}
