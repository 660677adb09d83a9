/** Native eCAL's shared-memory protocol: one message in a file under one lock, and a pair of events for each reading process. */
@NullMarked
package ecal.shm.memfile;

import org.jspecify.annotations.NullMarked;
