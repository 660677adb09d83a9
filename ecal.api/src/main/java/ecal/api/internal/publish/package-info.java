/** The sending half of a message's way: from a value to the layers that have a subscriber. */
@NullMarked
package ecal.api.internal.publish;

import org.jspecify.annotations.NullMarked;
