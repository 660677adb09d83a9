/**
 * What tests need to run real processes against each other: a private {@link Sandbox}, child JVMs, and native eCAL as a
 * {@link NativePeer}. Nothing here uses the library under test, so that a fault in it cannot hide itself.
 */
@NullMarked
package ecal.tests.harness;

import org.jspecify.annotations.NullMarked;
