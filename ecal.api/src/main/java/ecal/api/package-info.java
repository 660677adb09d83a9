/**
 * The entry point for programs: {@link ecal.api.Ecal}.
 *
 * <p>In the whole API, no argument or result is null unless it is {@code @Nullable}. Later releases may add methods
 * to an interface that is marked "not for programs to implement", and constants to an enum that says so.
 */
@NullMarked
package ecal.api;

import org.jspecify.annotations.NullMarked;
