/** The entry point for programs: {@link ecal.api.Ecal}. */
@NullMarked
package ecal.api;

import org.jspecify.annotations.NullMarked;
