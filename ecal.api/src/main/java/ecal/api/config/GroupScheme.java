package ecal.api.config;

/** How a topic's name selects its multicast group. */
public enum GroupScheme {
    /** The default of eCAL 5: set mask bits come from the name's hash. */
    V1,
    /** The default of eCAL 6: set mask bits come from the base group. */
    V2
}
