package ecal.api.internal.logging;

import ecal.api.core.LogLevel;
import ecal.api.internal.runtime.Printable;
import ecal.api.logging.LogEntry;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** A log entry, written here or received. */
record Entry(
        long micros,
        String hostName,
        int processId,
        String processName,
        String unitName,
        LogLevel level,
        String message)
        implements LogEntry {
    @Override
    public Instant time() {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }

    /** The memory that it holds, in units of 256 characters. */
    int weight() {
        return 1 + (hostName.length() + processName.length() + unitName.length() + message.length()) / 256;
    }

    /** The columns are native eCAL's, so that one script reads the files of both. */
    @Override
    public String toString() {
        return Printable.of(String.join(
                " | ",
                micros / 1000 + " ms",
                hostName,
                unitName,
                Integer.toString(processId),
                level.name().toLowerCase(Locale.ROOT),
                message));
    }
}
