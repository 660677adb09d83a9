/** Log entries over UDP. */
@NullMarked
package ecal.net.logging;

import org.jspecify.annotations.NullMarked;
