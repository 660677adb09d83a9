package ecal.api.spi;

/**
 * A node, as links find it.
 *
 * @param number the random one of a Java node, or 0 for native eCAL
 * @param port where it takes links, or 0
 */
public record NodeAddress(long number, int port) {
    public static final NodeAddress NATIVE = new NodeAddress(0, 0);
}
