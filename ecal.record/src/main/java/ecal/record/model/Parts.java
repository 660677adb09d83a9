package ecal.record.model;

import java.nio.file.Path;

/**
 * When a recording goes on in a new file, and what that is called.
 *
 * @param bytes about the largest size of a file
 * @param nanos the longest time that a file spans
 */
public record Parts(long bytes, long nanos) {
    /** Whether an entry belongs in the next file, given the size and the age of one that has messages. */
    public boolean endsBefore(Entry entry, long size, long age) {
        return size + entry.size() > bytes || (nanos < Long.MAX_VALUE && age >= nanos);
    }

    /** As native eCAL does it: {@code drive.mcap}, {@code drive_1.mcap} and so on. */
    public static Path name(Path first, int number) {
        String name = first.getFileName().toString();
        int dot = name.lastIndexOf('.');
        return number == 0 ? first : first.resolveSibling(name.substring(0, dot) + "_" + number + name.substring(dot));
    }

    public boolean splits() {
        return bytes < Long.MAX_VALUE || nanos < Long.MAX_VALUE;
    }
}
