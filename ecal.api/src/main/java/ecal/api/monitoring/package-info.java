/** What the system consists of: processes, topics and services, as discovery knows them. */
@NullMarked
package ecal.api.monitoring;

import org.jspecify.annotations.NullMarked;
