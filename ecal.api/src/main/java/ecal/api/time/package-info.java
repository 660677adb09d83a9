/** The node's clock, and pauses and timers that follow it. */
@NullMarked
package ecal.api.time;

import org.jspecify.annotations.NullMarked;
