/** A protobuf service that does arithmetic, and a client that calls all its servers. */
@NullMarked
package ecal.examples.math;

import org.jspecify.annotations.NullMarked;
