/** Publishers, subscribers and the messages between them. The library implements these interfaces; programs only use them. */
@NullMarked
package ecal.api.pubsub;

import org.jspecify.annotations.NullMarked;
