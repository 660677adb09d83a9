/** The UDP payload layer. */
@NullMarked
package ecal.net.udp;

import org.jspecify.annotations.NullMarked;
