package ecal.record;

/** What a recorder has seen of one topic. Immutable. */
public final class Tally {
    private final long messages;
    private final long bytes;
    private final long lost;

    Tally(long messages, long bytes, long lost) {
        this.messages = messages;
        this.bytes = bytes;
        this.lost = lost;
    }

    /** {@return how many messages are written or wait for that} Once the recorder is closed, these are in its files. */
    public long messages() {
        return messages;
    }

    /** {@return the size of the payloads that it has accepted} */
    public long bytes() {
        return bytes;
    }

    /** {@return how many messages were lost: on their way, to a full queue, or with a failure to write} */
    public long lost() {
        return lost;
    }

    @Override
    public String toString() {
        return messages + " messages, " + bytes + " bytes, " + lost + " lost";
    }
}
