package ecal.api.internal.registration;

/**
 * The process that an entity belongs to.
 *
 * @param domain the shared-memory transport domain
 * @param node the random number of a Java node, or 0 for native eCAL
 */
public record Origin(String processName, String unitName, String domain, long node) {
    public boolean isJava() {
        return node != 0;
    }
}
