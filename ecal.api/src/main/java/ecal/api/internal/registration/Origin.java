package ecal.api.internal.registration;

import ecal.api.spi.NodeAddress;

/**
 * The process that an entity belongs to.
 *
 * @param domain the shared-memory transport domain
 * @param address its node
 */
public record Origin(String processName, String unitName, String domain, NodeAddress address) {
    /** The random number of a Java node, or 0 for native eCAL. */
    public long node() {
        return address.number();
    }

    public boolean isJava() {
        return node() != 0;
    }
}
