/** One thread for all callbacks of a node, and the pairing of messages by their stamps. */
@NullMarked
package ecal.api.dispatch;

import org.jspecify.annotations.NullMarked;
