/** The commands that join systems. */
@NullMarked
package ecal.tools.bridge;

import org.jspecify.annotations.NullMarked;
