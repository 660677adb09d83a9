package ecal.api.core;

/** The kind of a log entry. Levels are chosen one by one: none includes another. */
public enum LogLevel {
    /** Normal operation. */
    INFO,
    /** Something unexpected that the program can cope with. */
    WARNING,
    /** An operation failed. */
    ERROR,
    /** The program cannot go on. */
    FATAL,
    /** The first kind of debugging output. */
    DEBUG1,
    /** The second kind of debugging output. */
    DEBUG2,
    /** The third kind of debugging output. */
    DEBUG3,
    /** The fourth kind of debugging output. */
    DEBUG4
}
