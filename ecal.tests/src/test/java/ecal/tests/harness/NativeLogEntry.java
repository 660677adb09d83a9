package ecal.tests.harness;

import ecal.api.core.LogLevel;

/** A log entry as native eCAL has received it. */
public record NativeLogEntry(long micros, String host, long pid, String unitName, LogLevel level, String message) {
    static NativeLogEntry of(Fields row) {
        return new NativeLogEntry(
                row.number("time"),
                row.text("host"),
                row.number("pid"),
                row.text("unit_name"),
                LogLevel.valueOf(row.text("level")),
                row.text("message"));
    }
}
