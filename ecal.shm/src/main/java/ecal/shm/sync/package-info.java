/** Native eCAL's named locks and events, made safe against peers that stop or die while holding them. */
@NullMarked
package ecal.shm.sync;

import org.jspecify.annotations.NullMarked;
