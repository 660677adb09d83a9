/** Events for the JDK Flight Recorder, whose module need not be present. */
@NullMarked
package ecal.api.internal.trace;

import org.jspecify.annotations.NullMarked;
