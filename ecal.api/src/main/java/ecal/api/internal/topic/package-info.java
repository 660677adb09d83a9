/** What publishers and subscribers share: their connections, events and rate. */
@NullMarked
package ecal.api.internal.topic;

import org.jspecify.annotations.NullMarked;
