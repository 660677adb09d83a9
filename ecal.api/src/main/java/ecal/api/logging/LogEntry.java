package ecal.api.logging;

import ecal.api.core.LogLevel;
import java.time.Instant;

/**
 * One entry of the log. Immutable.
 *
 * <p>Its texts are as the sender wrote them, and may hold control characters. {@link #toString()} is safe to print.
 */
public interface LogEntry {
    /** {@return when it was written, by the sender's clock} */
    Instant time();

    /** {@return the sender's host} */
    String hostName();

    /** {@return the operating system's id of the sender} */
    int processId();

    /** {@return the path of the sender's executable} */
    String processName();

    /** {@return the name that the sender gave at initialisation} */
    String unitName();

    /** {@return the kind of entry} */
    LogLevel level();

    /** {@return the text} */
    String message();

    /** {@return the entry as the console shows it: one line, with control characters escaped} */
    @Override
    String toString();
}
