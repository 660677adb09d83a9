/**
 * Registration over shared memory, as native eCAL does it: each node keeps its registrations in a list file of its own,
 * and names that file in one common queue whenever it has written it.
 */
@NullMarked
package ecal.shm.registration;

import org.jspecify.annotations.NullMarked;
