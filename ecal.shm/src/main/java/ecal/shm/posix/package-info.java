/** The calls into the C library, and the few facts about it that differ between processors. */
@NullMarked
package ecal.shm.posix;

import org.jspecify.annotations.NullMarked;
