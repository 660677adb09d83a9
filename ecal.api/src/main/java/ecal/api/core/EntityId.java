package ecal.api.core;

/**
 * Identifies a process, publisher, subscriber, server or client in the whole system, by the three parts that eCAL's
 * protocol gives it.
 *
 * @param number unique in the system, and unsigned
 * @param processId the operating system's id of the owning process
 * @param hostName the host on which that process runs
 */
public record EntityId(long number, int processId, String hostName) {
    @Override
    public String toString() {
        return Long.toUnsignedString(number) + " (process " + processId + " on " + hostName + ")";
    }
}
