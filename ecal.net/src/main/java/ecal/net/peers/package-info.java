/** Links between Java nodes: their one port, the registrations that travel there, and TLS. */
@NullMarked
package ecal.net.peers;

import org.jspecify.annotations.NullMarked;
