/** Pauses and timers on the node's clock. */
@NullMarked
package ecal.api.internal.time;

import org.jspecify.annotations.NullMarked;
