/** The processes of the recording scenarios. They answer on stdout, as the other workers do. */
@NullMarked
package ecal.bench.recording;

import org.jspecify.annotations.NullMarked;
