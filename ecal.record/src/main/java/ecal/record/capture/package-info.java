/** Takes messages off their topics, and holds them until they are written. */
@NullMarked
package ecal.record.capture;

import org.jspecify.annotations.NullMarked;
