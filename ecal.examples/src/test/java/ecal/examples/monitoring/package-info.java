/** Monitoring, logging and shutdown requests between Java nodes. */
@NullMarked
package ecal.examples.monitoring;

import org.jspecify.annotations.NullMarked;
