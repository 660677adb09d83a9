/** The payload layer over TCP. */
@NullMarked
package ecal.net.tcp;

import org.jspecify.annotations.NullMarked;
