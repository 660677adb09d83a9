/** The entry point of the {@code ecal} command. */
@NullMarked
package ecal.tools;

import org.jspecify.annotations.NullMarked;
