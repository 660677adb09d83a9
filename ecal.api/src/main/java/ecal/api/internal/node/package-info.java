/** Puts a node together, and takes it apart again. */
@NullMarked
package ecal.api.internal.node;

import org.jspecify.annotations.NullMarked;
