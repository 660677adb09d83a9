package ecal.tests.ledger;

import java.util.Locale;

/** How the hosts of the ledger find each other. The system property {@code ecal.test.network} chooses for a whole run. */
enum Topology {
    MULTICAST,
    /** Through a first peer on a third host, with no multicast route. */
    PEERS,
    TLS;

    static final Topology CHOSEN =
            valueOf(System.getProperty("ecal.test.network", "multicast").toUpperCase(Locale.ROOT));
}
