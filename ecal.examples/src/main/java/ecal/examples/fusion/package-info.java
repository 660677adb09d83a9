/** A camera and an IMU, a node that fuses them without a lock, and a second node behind it. Its test replays a recording. */
@NullMarked
package ecal.examples.fusion;

import org.jspecify.annotations.NullMarked;
