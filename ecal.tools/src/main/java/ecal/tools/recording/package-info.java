/** The commands that record, play, read and convert recordings. */
@NullMarked
package ecal.tools.recording;

import org.jspecify.annotations.NullMarked;
