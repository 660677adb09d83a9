/** The receiving half of a message's way: from a layer, through the order check, to a callback or queue. */
@NullMarked
package ecal.api.internal.subscribe;

import org.jspecify.annotations.NullMarked;
