package ecal.api.core;

import java.util.Objects;

/**
 * The health that a process reports to monitoring, in the three parts that eCAL's protocol gives it.
 *
 * @param severity how well the process is
 * @param level a grade within the severity, from 1 to 5, or 0 if unknown
 * @param info free text
 */
public record ProcessState(Severity severity, int level, String info) {
    /** The state of a process that has reported none. */
    public static final ProcessState UNKNOWN = new ProcessState(Severity.UNKNOWN, 1, "");

    /** How well a process is. */
    public enum Severity {
        /** Nothing was reported. */
        UNKNOWN,
        /** All is well. */
        HEALTHY,
        /** Working, with a problem. */
        WARNING,
        /** About to fail. */
        CRITICAL,
        /** Not working. */
        FAILED
    }

    /** Checks the components. */
    public ProcessState {
        Objects.requireNonNull(severity, "severity");
        Objects.requireNonNull(info, "info");
        if (level < 0 || level > 5) {
            throw new IllegalArgumentException("A process state's level is 0 to 5, but was " + level);
        }
    }
}
