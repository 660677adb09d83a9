/** Files in /dev/shm: opening them safely, mapping them, and knowing whose they are. */
@NullMarked
package ecal.shm.file;

import org.jspecify.annotations.NullMarked;
