/** The sinks of log entries, their wire format, and their way to listeners. */
@NullMarked
package ecal.api.internal.logging;

import org.jspecify.annotations.NullMarked;
