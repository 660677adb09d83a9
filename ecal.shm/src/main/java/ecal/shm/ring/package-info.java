/** The lock-free ring between Java nodes. {@link ecal.shm.ring.RingWriter} and {@link ecal.shm.ring.RingReader} are the two halves of its protocol. */
@NullMarked
package ecal.shm.ring;

import org.jspecify.annotations.NullMarked;
