/** The contracts between the node and its transports, for {@code ecal.shm} and {@code ecal.net} only. A transport moves bytes; matching, counting and decoding are the node's. Unless a method says otherwise, the node calls it under its registry lock, so it must return promptly and never wait for a thread that may run user code. */
@NullMarked
package ecal.api.spi;

import org.jspecify.annotations.NullMarked;
