/** Shows the table of peers as the public monitoring types. */
@NullMarked
package ecal.api.internal.monitoring;

import org.jspecify.annotations.NullMarked;
