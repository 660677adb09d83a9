package ecal.api.service;

/** What became of a call. */
public enum CallState {
    /** The method ran and gave a response, whatever its return value. */
    EXECUTED,
    /** The deadline passed. The method may still run, or have run. */
    TIMED_OUT,
    /** There is no response, and {@link Response#error()} says why. */
    FAILED
}
