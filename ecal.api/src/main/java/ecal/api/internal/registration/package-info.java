/** What nodes tell each other about their entities, and its form on the wire. */
@NullMarked
package ecal.api.internal.registration;

import org.jspecify.annotations.NullMarked;
