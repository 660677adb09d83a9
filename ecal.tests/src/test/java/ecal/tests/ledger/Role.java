package ecal.tests.ledger;

/** The processes of the ledger. All but the last are on one host. */
enum Role {
    /** Never killed. It has a second node, the witness, which keeps topics busy while their other subscriber is away. */
    STEADY,
    NEIGHBOUR,
    NATIVE,
    RECORDER,
    REMOTE
}
