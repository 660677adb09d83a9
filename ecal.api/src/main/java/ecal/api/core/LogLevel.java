package ecal.api.core;

/** The kind of a log entry. Levels are chosen one by one: none includes another. */
public enum LogLevel {
    /** Normal operation. */
    INFO(1),
    /** Something unexpected that the program can cope with. */
    WARNING(2),
    /** An operation failed. */
    ERROR(4),
    /** The program cannot go on. */
    FATAL(8),
    /** The first kind of debugging output. */
    DEBUG1(16),
    /** The second kind of debugging output. */
    DEBUG2(32),
    /** The third kind of debugging output. */
    DEBUG3(64),
    /** The fourth kind of debugging output. */
    DEBUG4(128);

    private final int bit;

    LogLevel(int bit) {
        this.bit = bit;
    }

    /** {@return the number by which eCAL sends the level} */
    public int bit() {
        return bit;
    }
}
