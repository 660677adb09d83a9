/** The ledger: real processes write down every send and every sample under faults, and an audit compares the two. */
package ecal.tests.ledger;
