package ecal.api.monitoring;

import ecal.api.core.ProcessState;

/** A native process or a Java node. Immutable. */
public interface ProcessInfo extends EntityInfo {
    /** {@return the health that it reports} */
    ProcessState state();

    /** {@return its command line, which may be cut short} */
    String commandLine();

    /** {@return the version of its eCAL, such as {@code v6.1.1}; that of this library starts with {@code java-}} */
    String version();

    /** {@return the path of the configuration file that it loaded, or an empty text} */
    String configurationFile();

    /** {@return its shared-memory domain, which is the host name unless configured} */
    String shmTransportDomain();
}
