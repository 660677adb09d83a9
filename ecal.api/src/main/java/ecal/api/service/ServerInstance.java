package ecal.api.service;

import ecal.api.core.EntityId;

/** One of the servers that a client is connected to. Thread-safe. */
public interface ServerInstance extends Caller {
    /** {@return the server's identity} */
    EntityId id();

    /** {@return false once the server has gone, after which calls fail} If it returns, it is a new instance. */
    boolean isConnected();
}
