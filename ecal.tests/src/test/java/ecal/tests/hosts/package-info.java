/** Network mode, between hosts that are namespaces of this machine. */
@NullMarked
package ecal.tests.hosts;

import org.jspecify.annotations.NullMarked;
