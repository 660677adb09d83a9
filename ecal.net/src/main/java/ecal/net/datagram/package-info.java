/** Named messages of any size over UDP, as all three of eCAL's ports carry them. */
@NullMarked
package ecal.net.datagram;

import org.jspecify.annotations.NullMarked;
