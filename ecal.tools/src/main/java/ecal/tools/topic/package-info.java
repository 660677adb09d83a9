/** The {@code ecal topic} commands. */
@NullMarked
package ecal.tools.topic;

import org.jspecify.annotations.NullMarked;
