/** Publishes recorded messages at their times. */
@NullMarked
package ecal.record.play;

import org.jspecify.annotations.NullMarked;
