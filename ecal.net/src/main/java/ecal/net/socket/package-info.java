/** Listening for and making TCP connections, whatever is spoken over them. */
@NullMarked
package ecal.net.socket;

import org.jspecify.annotations.NullMarked;
