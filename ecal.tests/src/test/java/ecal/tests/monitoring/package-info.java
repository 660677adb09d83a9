/** Monitoring, logging and shutdown requests between Java nodes. */
@NullMarked
package ecal.tests.monitoring;

import org.jspecify.annotations.NullMarked;
