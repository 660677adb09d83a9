/**
 * The entry point for programs: {@link ecal.api.Ecal}.
 *
 * <p>In the whole API, no argument or result is null unless it is {@code @Nullable}.
 */
@NullMarked
package ecal.api;

import org.jspecify.annotations.NullMarked;
