/** The transport that the node loads, and what all nodes of a JVM share of it. */
@NullMarked
package ecal.shm;

import org.jspecify.annotations.NullMarked;
