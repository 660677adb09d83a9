package ecal.api.config;

/** What carries registrations in local mode. All processes of a system must agree. */
public enum RegistrationTransport {
    /** Broadcast on the loopback interface. */
    UDP,
    /** Shared memory, which needs no socket. */
    SHM
}
