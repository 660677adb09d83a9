package ecal.record;

/** How the chunks of an MCAP file are stored. */
public enum Compression {
    /** With zstd, unless a recorder is falling behind or its library does not load. */
    AUTOMATIC,
    /** With zstd, which limits a recorder to what one core can compress. A chunk that would grow stays as it is. */
    ZSTD,
    /** As they are. */
    NONE
}
