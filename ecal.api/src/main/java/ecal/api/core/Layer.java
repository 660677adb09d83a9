package ecal.api.core;

/** A way in which payload travels. */
public enum Layer {
    /** Between a publisher and a subscriber of one node. */
    IN_PROCESS,
    /** Lock-free shared memory between nodes of this library. */
    RING,
    /** Native eCAL's shared memory: the memory file. */
    SHM,
    /** UDP broadcast on this host, or multicast in network mode. */
    UDP,
    /** One TCP connection from each subscriber. */
    TCP
}
