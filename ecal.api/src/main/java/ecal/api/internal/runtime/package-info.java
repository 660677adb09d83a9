/** What all entities of a node share: identity, threads, time and error reporting. */
@NullMarked
package ecal.api.internal.runtime;

import org.jspecify.annotations.NullMarked;
