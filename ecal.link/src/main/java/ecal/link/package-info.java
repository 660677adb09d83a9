/** The steps around jlink: descriptors for automatic modules, JVM flags, launchers, and replacing the old image. */
@NullMarked
package ecal.link;

import org.jspecify.annotations.NullMarked;
