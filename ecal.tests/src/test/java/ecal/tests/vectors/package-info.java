/** Checks the wire formats against bytes recorded from native eCAL, so these tests need no wheel. */
@NullMarked
package ecal.tests.vectors;

import org.jspecify.annotations.NullMarked;
