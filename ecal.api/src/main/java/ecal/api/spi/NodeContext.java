package ecal.api.spi;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;

/** What a transport may know of its node. Thread-safe. */
public interface NodeContext {
    /** The node's settings. */
    Configuration configuration();

    /** The host name that the node announces. */
    String hostName();

    /** The process id that the node announces. */
    int processId();

    /** The random number by which Java nodes know this one. */
    default long nodeNumber() {
        return 0;
    }

    /** Passes a failure that no caller is waiting for to the node's error handler. Never blocks. */
    void report(EcalException problem);

    /** Reports a failure after which the node cannot go on, and tells the program to stop. */
    default void giveUp(EcalException cause) {
        report(cause);
    }
}
