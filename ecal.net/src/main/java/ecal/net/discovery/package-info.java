/** Registrations over UDP. */
@NullMarked
package ecal.net.discovery;

import org.jspecify.annotations.NullMarked;
