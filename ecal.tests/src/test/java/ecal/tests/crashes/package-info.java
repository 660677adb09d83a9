/** Peers that are killed or stopped, at random moments and at the worst ones. */
@NullMarked
package ecal.tests.crashes;

import org.jspecify.annotations.NullMarked;
