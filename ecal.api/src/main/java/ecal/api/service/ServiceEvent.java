package ecal.api.service;

import ecal.api.core.EntityId;

/** Something that happened between a server and a client. Immutable. */
public interface ServiceEvent {
    /** What happened. */
    enum Kind {
        /** Calls can flow. */
        CONNECTED,
        /** The peer closed, or cannot be reached any more. */
        DISCONNECTED,
        /** The deadline of a call passed. Only clients hear of it. */
        TIMED_OUT
    }

    /** {@return what happened} */
    Kind kind();

    /**
     * {@return the server or client at the other end} A native client does not say who it is, so its numbers are 0 and
     * its address stands for the host name.
     */
    EntityId peer();
}
