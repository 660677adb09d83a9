package ecal.api.monitoring;

import java.util.List;

/** All entities at one instant, each list sorted by name, host and process. Immutable. */
public interface Snapshot {
    /**
     * {@return whether it has every entity that this node has heard of} It has not while the table of peers is full, or while
     * registrations that were lost are being asked for again.
     */
    boolean isComplete();

    /** {@return the processes} A JVM appears once for each of its nodes. */
    List<ProcessInfo> processes();

    /** {@return the publishers} */
    List<TopicInfo> publishers();

    /** {@return the subscribers} */
    List<TopicInfo> subscribers();

    /** {@return the servers} */
    List<ServiceInfo> servers();

    /** {@return the clients} */
    List<ServiceInfo> clients();
}
